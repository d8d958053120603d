# Writes position.mk for the step after `step`, and shows the progress so far. Reads the facts of
# the run, as lines of "name value", and then the summary.

function clock(    line) {
    getline line <"/proc/uptime"
    return line + 0
}

function duration(seconds) {
    seconds = int(seconds + 0.5)
    return sprintf("%d:%02d:%02d", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

function show_progress(    left) {
    left = (clock() - fact["clock"]) * (fact["end"] - time) / (time - fact["time"])
    printf "step %d  time %.6g s (%.1f days, %d%%)  water cut %.4f  balance %.1e  time left %s\n",
        step, time, time / 86400, 100 * time / fact["end"] + 1e-6, water_cut, balance,
        duration(left > 0 ? left : 0) >"/dev/stderr"
}

FILENAME == "facts" {
    split($0, word, " ")
    fact[word[1]] = word[2]
    next
}

{
    before = time
    time = $1 + 0
    water_cut = $6
    balance = $7
}

END {
    starting = !("clock" in fact)
    if (starting) {
        printf "clock %.2f\n", clock() >>"facts"
    } else if (time <= before) {
        printf "sf-run: step %d has not advanced the time from %g s\n", step, before >"/dev/stderr"
        exit 1
    } else if (quiet != "true") {
        show_progress()
    }

    # As in the model, times within 1e-9 of a step are the same time.
    if (time >= fact["end"] - 1e-9 * fact["step"])
        print "FINISHED := yes" >"position.mk"
    else
        printf "STEP := %04d\nINPUT := %sstate-%04d.nc\nSCHEME := %s\n", step + 1,
            starting && ("extended" in fact) ? "" : "../", step, fact["scheme"] >"position.mk"
}
