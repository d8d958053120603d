# Reads the files METHOD.CASE.txt and METHOD.CASE.error. A row appears once it has a measurement.

{
    run = FILENAME
    sub(/\.[a-z]*$/, "", run)
    value[run, $1] = $2
    if ($1 == "seconds")
        runs[++run_count] = run
}

function has(run) { return (run, "seconds") in value }

function shown(run, name, format, unit) {
    return (run, name) in value ? sprintf(format, value[run, name] / (unit ? unit : 1)) : "-"
}

function ratio(a, b, name, unit) {
    return has(a) && has(b) ? sprintf("%.2f", value[a, name] / value[b, name] / unit) : "-"
}

# A table's head is printed with its first row.
function table(title, columns,    rule) {
    rule = columns
    gsub(/[^|]+/, "---", rule)
    head = sprintf("## %s\n\n| %s |\n|%s|\n", title, columns, rule)
}

function row(text) {
    printf "%s%s| %s |\n", head && printed++ ? "\n" : "", head, text
    head = ""
}

function duel(title, ours, peer) {
    if (has(ours) && has(peer))
        row(title " | " shown(ours, "seconds", "%.2f") " | " shown(peer, "seconds", "%.2f") " | " \
            ratio(peer, ours, "seconds", 1) " | " ratio(peer, ours, "mib", 1) " | " \
            shown(ours, "l1", "%.3f") " | " shown(peer, "l1", "%.3f"))
}

function duels() {
    table("Against OPM Flow", "Case | Ours, s | Flow, s | Flow's time over ours | " \
          "Flow's memory over ours | Our l1 | Flow's l1")
    duel("Layer 16", "swipg.layer16-1", "flow.layer16-1")
    duel("Layer 16, refined twice", "swipg.layer16-2", "flow.layer16-2")
    duel("Layer 16, against Flow refined twice", "swipg.layer16-1", "flow.layer16-2")
    duel("3D, top five layers", "swipg.layers", "flow.layers")
    duel("3D", "swipg.3d", "flow.3d")
    duel("3D, with TPFA pressure", "tpfa.3d", "flow.3d")
    duel("The field, layers 1 to 5, with TPFA pressure", "tpfa.field-1", "flow.field-1")
    duel("A deck of channels", "tpfa.channels", "flow.channels")
    duel("The same with new rates every month", "tpfa.monthly", "flow.monthly")
    duel("Reek, dead oil", "tpfa.reek", "flow.reek")
    duel("SPE10_MODEL2.DATA", "tpfa.model2", "flow.model2")
    duel("SPE1, on one rank", "tpfa.spe1", "flow.spe1")
    duel("model6, on one rank", "tpfa.model6", "flow.model6")
    duel("FAULTED.DATA, on one rank", "tpfa.faulted", "flow.faulted")
    duel("A five-spot of 500 cells, on one rank", "tpfa.pattern", "flow.pattern")
    duel("The same with new rates on each of 400 days", "tpfa.daily", "flow.daily")
}

function gap(run, short, name) {
    return sprintf("%+.2f", 100 * (value[run, name] / value[short, name] - 1))
}

function long_steps(    i, run, short) {
    table("Long steps against steps no longer than the reports",
          "Run | Steps | Short steps | Oil, % | Water injected, %")
    for (i = 1; i <= run_count; i++) {
        run = short = runs[i]
        if (sub(/\./, "-short.", short) && has(short))
            row(run " | " value[run, "steps"] " | " value[short, "steps"] " | " \
                gap(run, short, "oil_produced_m3") " | " gap(run, short, "water_injected_m3"))
    }
}

function two_ranks(    i, run) {
    table("One rank and two", "Run | One, s | Two, s | One over two")
    for (i = 1; i <= run_count; i++)
        if ((run = runs[i], "seconds_on_1") in value && (run, "seconds_on_2") in value)
            row(run " | " value[run, "seconds_on_1"] " | " value[run, "seconds_on_2"] " | " \
                sprintf("%.2f", value[run, "seconds_on_1"] / value[run, "seconds_on_2"]))
}

function swapped(    run, own, more) {
    run = "swapped.layer16-1"
    own = "swipg.layer16-1"
    table("With the pressure swapped", "Case | More for each step, beyond the user's program, s")
    if (has(run) && (own, "seconds_on_1") in value) {
        more = value[run, "seconds"] - value[run, "users_stage_seconds"] - value[own, "seconds_on_1"]
        row("Layer 16, on one rank | " sprintf("%.2f", more / value[run, "steps"]))
    }
}

function scaling_row(title, a, b, name, unit) {
    if (has(a) && has(b))
        row(title " | " ratio(a, b, name, unit))
}

function growth(what, many, few, factor) {
    scaling_row("Time per " what, many, few, "seconds", factor)
    scaling_row("Memory per " what, many, few, "mib", factor)
}

function scaling(    fine, coarse, cells) {
    fine = "swipg.growth-10"
    coarse = "swipg.growth-3"
    cells = (10 / 3) ^ 2
    table("Scaling", "Figure | Ratio")
    scaling_row("Time per cell and step, layer 16 refined 10 times over 3", fine, coarse,
                "step_seconds", cells)
    scaling_row("Memory per cell, the same", fine, coarse, "mib", cells)
    growth("well, 3025 over 289", "tpfa.wells-55", "tpfa.wells-17", (55 / 17) ^ 2)
    growth("report, 10,000 over 1000", "tpfa.reports-10000", "tpfa.reports-1000", 10)
    scaling_row("Time of a 3D step, on 1 rank over 2", "swipg.step-1", "swipg.step-2",
                "step_seconds", 1)
    scaling_row("Memory of the largest of 8 ranks over that of 1", "swipg.step-8", "swipg.step-1",
                "largest_rank_mib", 1)
}

function all_runs(    i, run) {
    table("Runs", "Run | Ranks | Seconds | Seconds a step | MiB | MiB, largest rank | l1 | " \
          "Water injected, m3 | Detection, days")
    for (i = 1; i <= run_count; i++) {
        run = runs[i]
        row(run " | " value[run, "ranks"] " | " shown(run, "seconds", "%.2f") " | " \
            shown(run, "step_seconds", "%.2f") " | " shown(run, "mib", "%.0f") " | " \
            shown(run, "largest_rank_mib", "%.0f") " | " shown(run, "l1", "%.3f") " | " \
            shown(run, "water_injected_m3", "%.1f") " | " \
            (value[run, "detection_time_s"] ? shown(run, "detection_time_s", "%.0f", 86400) : "-"))
    }
}

function shares(    stages, count, columns, i, j, run, text) {
    count = split("sf-mesh sf-pressure sf-bdm sf-trace sf-fronttrack sf-gravity sf-judge sf-tpfa",
                  stages)
    for (j = 1; j <= count; j++)
        columns = columns " | " stages[j]
    table("Shares of the time, %", "Run" columns " | Start-up and files, of the steps")
    for (i = 1; i <= run_count; i++) {
        text = run = runs[i]
        for (j = 1; j <= count; j++)
            text = text " | " shown(run, stages[j], "%.0f", value[run, "seconds"] / 100)
        if ((run, "overhead_share") in value)
            row(text " | " shown(run, "overhead_share", "%.0f", 0.01))
    }
}

function points(    label, list, count, i) {
    label["swipg"] = "Streamfront"
    label["implicit"] = "sf-tpfa"
    label["flow"] = "OPM Flow"
    print "method,seconds,l1"
    count = split(plotted, list)
    for (i = 1; i <= count; i++)
        print label[substr(list[i], 1, index(list[i], ".") - 1)] "," value[list[i], "seconds"] "," \
            value[list[i], "l1"]
}

END {
    if (plotted) {
        points()
        exit
    }
    duels()
    long_steps()
    two_ranks()
    swapped()
    scaling()
    all_runs()
    shares()
    if (!printed)
        print "Nothing has been measured yet."
}
