#!/bin/sh
# Times a run on each number of ranks, takes the median of its repeats, and keeps the fastest.
#
#     measure.sh FOLDER METHOD.CASE REPEATS RANKS...
#
# Leaves "name value" lines in FOLDER/METHOD.CASE.txt, and for the cases whose accuracy is judged a
# state in FOLDER/METHOD.CASE.nc. After a failure, the run's files stay in FOLDER/METHOD.CASE.work.
set -eu
export LC_ALL=C

here=$(cd -- "$(dirname -- "$0")" && pwd)
mkdir -p -- "$1"
name=$2 method=${2%%.*} case=${2#*.} repeats=$3
result=$(cd -- "$1" && pwd)/$name
work=$result.work
shift 3

# made_deck PROGRAM [AWK_OPTIONS...]
made_deck() {
    program=$1 deck=$work.DATA
    shift
    awk "$@" -f "$here/deck.awk" -f "$here/$program.awk" >"$deck"
}

case $case in
channels | pattern) made_deck "$case" ;;
monthly) made_deck channels -v monthly=1 ;;
daily) made_deck pattern -v days=400 ;;
reports-*) made_deck pattern -v "days=${case##*-}" ;;
wells-*) made_deck wells -v "side=${case##*-}" ;;
faulted) deck=$here/../../samples/FAULTED.DATA ;;
reek) deck=${REEK:?} ;;
model2) deck=${MODEL2:?} ;;
spe1) deck=${SPE1:?} ;;
model6) deck=${MODEL6:?} ;;
*) deck= ;;
esac

# with_case COMMAND...: runs a command with the case's file and settings added.
with_case() {
    n=${case##*-} samples=$here/../../samples
    case $case in
    layer16-*) "$@" "$samples/spe10-layer16.ini" --set "grid.refine=$n $n 1" ;;
    growth-*) "$@" "$samples/spe10-layer16.ini" --set "grid.refine=$n $n 1" --set time.end=3e7 ;;
    3d) "$@" "$samples/spe10-3d.ini" ;;
    layers) "$@" "$samples/spe10-3d.ini" --set grid.layers=1-5 ;;
    step-*) "$@" "$samples/spe10-3d.ini" --set 'time.end=10 day' --set time.tolerance=none ;;
    large)
        "$@" "$samples/spe10-3d.ini" --set 'time.end=10 day' --set time.tolerance=none \
            --set 'grid.refine=2 2 2'
        ;;
    field-*) "$@" "$samples/spe10-field.ini" --set grid.layers=1-5 --set "grid.refine=$n $n 1" ;;
    *) "$@" "${deck:?there is no case $case}" ;;
    esac
}

# The steps may span the case's reports, as a deck's do by default. A short run's may not.
run_steps() {
    case $method.$case in
    *-short.channels | *-short.reek) run_ours "$@" --set 'time.step=31 day' ;;
    *-short.*) run_ours "$@" ;;
    *.3d | *.layers) run_ours "$@" --set 'time.report=10 day' --set 'time.step=250 day' ;;
    *.field-*) run_ours "$@" --set 'time.report=25 day' --set 'time.step=2000 day' ;;
    *) run_ours "$@" ;;
    esac
}

# Flow gets the environment that sf-run gives its own ranks.
prepare_ranks() {
    export OPENBLAS_NUM_THREADS=1 OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
    export OMPI_MCA_hwloc_base_binding_policy=none PRTE_MCA_hwloc_default_binding_policy=none
    export HWLOC_PLUGINS_PATH='' HWLOC_COMPONENTS=-linuxio,-pci PMIX_MCA_gds=hash
}

# Both runners leave the wall time and the largest process in `time`, and a line for each rank of
# each launch in `ranks`.
clocked() {
    env time -o "$work/time" -f '%e %M' "$@"
}

run_ours() {
    export STREAMFRONT_PROFILE="$work/profile"
    [ "$RANKS" -eq 1 ] || set -- "$@" "LAUNCHER=$here/launch.sh"
    with_case clocked sf-run -q -n "$RANKS" -o "$work" "$@"
    for last in "$work"/state-*.nc; do :; done
    case $case in layer16-*) judged=$work/state-0013.nc ;; *) judged=$last ;; esac
}

# On a small deck Flow is faster without CPR.
start_flow() {
    case $case in faulted | pattern | daily | spe1 | model6) solver=ilu0 ;; *) solver=cpr ;; esac
    set -- flow "$@" --output-dir="$work" --linear-solver=$solver --threads-per-process=1
    case $case in 3d | layers | model2) set -- "$@" --cpr-reuse-setup=1 ;; esac
    [ "$RANKS" -eq 1 ] || set -- "$here/launch.sh" -n "$RANKS" "$@"
    clocked "$@" >"$work/log" 2>&1 || { tail -n 20 "$work/log" >&2 && exit 1; }
}

# Flow starts a case file from the steady pressure. Neither that solve nor writing the deck counts in
# its time. Of a deck, only the time is taken.
run_flow() {
    last=
    [ -z "$deck" ] || { with_case start_flow && return; }
    with_case sf-mesh --set method.pressure=tpfa -o "$work/mesh.nc"
    sf-pressure "$work/mesh.nc" -o "$work/start.nc"
    sf-deck "$work/start.nc" -o "$work/CASE.DATA"
    start_flow "$work/CASE.DATA" "$@"
    last=$work/last.nc judged=$work/last.nc
    sf-undeck --results "$work/CASE" "$work/start.nc" -o "$last"
    case $case in layer16-*)
        judged=$work/judged.nc
        sf-undeck --results "$work/CASE" --time 1.3e8 "$work/start.nc" -o "$judged" 2>/dev/null
        ;;
    esac
}

try() (
    export RANKS="$1" BENCH_RANK_LOG="$work/ranks" BENCH_STAGE_LOG="$work/stage"
    rm -rf -- "$work" && mkdir -- "$work"
    prepare_ranks
    case $method in
    swipg | swipg-short) run_steps ;;
    tpfa | tpfa-short) run_steps --set method.pressure=tpfa ;;
    swapped) run_ours "PRESSURE=$here/own-stage.sh" ;;
    implicit) run_ours --reference ;;
    flow) run_flow ;;
    flow-same-steps) run_flow --enable-adaptive-time-stepping=false --newton-max-iterations=500 ;;
    *) echo "$0: there is no method '$method'" >&2 && exit 2 ;;
    esac
    touch -- "$work/ranks" "$work/profile" "$work/last.csv" "$work/stage"
    [ -z "$last" ] || sf-report "$last" -o "$work/last.csv"
    (cd "$work" &&
        awk -v ranks="$RANKS" -f "$here/figures.awk" time ranks stage profile FS=, last.csv) \
        >"$result.try-$1-$2"
    case $case in layer16-* | field-*) mv -f -- "$judged" "$result.nc" ;; esac
    read -r seconds _ <"$work/time"
    echo "$name on $RANKS rank(s): $seconds s" >&2
    rm -rf -- "$work"
    echo "$seconds $1 $2"
)

: >"$result.medians"
for ranks; do
    for repeat in $(seq "$repeats"); do
        try "$ranks" "$repeat"
    done >"$result.tries"
    sort -n -- "$result.tries" | sed -n "$(((repeats + 1) / 2))p" >>"$result.medians"
done
best=$result.try-$(sort -n -- "$result.medians" | awk 'NR == 1 { print $2 "-" $3 }')
awk '{ print "seconds_on_" $2, $1 }' "$result.medians" >>"$best"
mv -f -- "$best" "$result.txt"
rm -f -- "$result".try-* "$result.tries" "$result.medians" "$work.DATA"
