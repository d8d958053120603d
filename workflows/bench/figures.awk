# Boils the logs of one run down to "name value" lines. Needs the variable `ranks`.

function larger(a, b) { return a > b ? a : b }

FILENAME == "time" { seconds = $1; memory = $2 }

# The launches follow one another, and the peaks of one launch's ranks are taken to coincide.
FILENAME == "ranks" {
    launch += $1
    largest_rank = larger(largest_rank, $1)
    if (FNR % ranks == 0) {
        memory = larger(memory, launch)
        launch = 0
    }
}

FILENAME == "stage" { users_stage += $1 }

FILENAME == "profile" && $2 == "wall" { stage[$1] += $3 }
FILENAME == "profile" && $2 != "wall" {
    phase[$1 ":" $2] += $3
    inside[$1] += $3
    if ($1 != "sf-mesh" && $1 != "sf-import" && $2 != "start-up" && $2 != "files")
        computing += $3
}

FILENAME == "last.csv" && FNR == 1 { for (i = 1; i <= NF; i++) column[$i] = i }
FILENAME == "last.csv" && FNR == 2 {
    injected = $column["water_injected_m3"]
    oil = $column["oil_produced_m3"]
    detection = $column["detection_time_s"] + 0
    steps = $column["steps"] + 0
}

END {
    print "seconds", seconds
    print "ranks", ranks
    print "mib", memory / 1024
    print "largest_rank_mib", (ranks > 1 ? largest_rank : memory) / 1024
    print "water_injected_m3", injected + 0
    print "oil_produced_m3", oil + 0
    print "detection_time_s", detection + 0
    if (computing == 0) # a run of Flow's
        exit
    print "users_stage_seconds", users_stage + 0
    print "steps", steps
    for (name in inside) # the stages that sf-step has stood in for
        if (!(name in stage))
            stage[name] = inside[name]
    # What no tool has charged to computing is start-up or files: loading, mpirun and Make too.
    stepping = seconds - stage["sf-mesh"] - stage["sf-import"]
    print "step_seconds", stepping / steps
    print "overhead_share", 1 - computing / stepping
    for (name in stage)
        print name, stage[name] | "sort"
    for (name in phase)
        print name, phase[name] | "sort"
}
