# Prints the rows of case `name` in Markdown. Reads its measured values and then rows.txt.

function format(quantity, value) {
    if (quantity ~ /^detection/ && value == 0)
        return "none"
    if (quantity == "loss" && value * value < 1e-16)
        return "0"
    value = sprintf(quantity ~ /^(front|injected)$/ ? "%.5g" : "%.3g", value)
    sub(/e\+0?/, "e", value)
    return value
}

# A time is a whole number of steps, so it is the paper's or it is not. A loss may be 5% off.
function differs(quantity, value, stated) {
    return (value - stated) ^ 2 > ((quantity == "loss" ? 0.05 : 1e-6) * stated) ^ 2
}

# Our value by one method, marked if it is not what the paper states for method `counterpart`.
function cell(quantity, grid, method, counterpart,    value, key) {
    if (!((quantity, grid, method) in measured))
        return ""
    value = measured[quantity, grid, method]
    key = quantity SUBSEP grid SUBSEP counterpart
    if (key in paper && differs(quantity, value, paper[key]))
        return "**" format(quantity, value) "** ≠"
    return format(quantity, value)
}

function stated(quantity, grid, method) {
    return (quantity, grid, method) in paper ? paper[quantity, grid, method] : ""
}

function print_row(quantity, title, method, grid,    others) {
    others = method == "paper"
    printf "| %s | %s | %s | %s | %s | %s | %s | %s |\n", name, title,
        name ~ /^spe10/ ? "refined " grid : grid " × " grid,
        stated(quantity, grid, method), cell(quantity, grid, method, method),
        others ? cell(quantity, grid, "ours", method) : "",
        others ? stated(quantity, grid, "tpfa") : "",
        others ? cell(quantity, grid, "tpfa", "tpfa") : ""
}

NR == FNR {
    measured[$1, $2, $3] = $4 + 0
    if (!($2 in known))
        known[grids[++grid_count] = $2] = 1
    next
}

{ split($0, field, / *\| */) }
field[2] != name { next }
field[1] == "row" { rows[++row_count] = $0 }
field[1] == "paper" { paper[field[3], field[4], field[5]] = field[6] }

END {
    for (r = 1; r <= row_count; r++) {
        split(rows[r], field, / *\| */)
        for (g = 1; g <= grid_count; g++)
            if ((field[3], grids[g], field[5]) in measured)
                print_row(field[3], field[4], field[5], grids[g])
    }
}
