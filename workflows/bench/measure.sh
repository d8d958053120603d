#!/bin/sh
# Times a run once on each number of ranks, and keeps the fastest.
#
#     measure.sh FOLDER METHOD.CASE RANKS...
#
# Leaves "name value" lines in FOLDER/METHOD.CASE.txt, and for the cases whose accuracy is judged a
# state in FOLDER/METHOD.CASE.nc. After a failure, the run's files stay in FOLDER/METHOD.CASE.work.
set -eu
export LC_ALL=C

here=$(cd -- "$(dirname -- "$0")" && pwd)
mkdir -p -- "$1"
name=$2 method=${2%%.*} case=${2#*.}
result=$(cd -- "$1" && pwd)/$name
work=$result.work
shift 2

# with_case COMMAND...: runs a command with the case's file and settings added.
with_case() {
    n=${case##*-} samples=$here/../../samples
    case $case in
    layer16-*) "$@" "$samples/spe10-layer16.ini" --set "grid.refine=$n $n 1" ;;
    growth-*) "$@" "$samples/spe10-layer16.ini" --set "grid.refine=$n $n 1" --set time.end=3e7 ;;
    3d) "$@" "$samples/spe10-3d.ini" ;;
    layers) "$@" "$samples/spe10-3d.ini" --set grid.layers=1-5 ;;
    step-*) "$@" "$samples/spe10-3d.ini" --set 'time.end=10 day' ;;
    large) "$@" "$samples/spe10-3d.ini" --set 'time.end=10 day' --set 'grid.refine=2 2 2' ;;
    field-*) "$@" "$samples/spe10-field.ini" --set grid.layers=1-5 --set "grid.refine=$n $n 1" ;;
    *) echo "$0: there is no case '$case'" >&2 && exit 2 ;;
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

# Flow starts from the steady pressure. Neither that solve nor writing the deck counts in its time.
run_flow() {
    with_case sf-mesh --set method.pressure=tpfa -o "$work/mesh.nc"
    sf-pressure "$work/mesh.nc" -o "$work/start.nc"
    sf-deck "$work/start.nc" -o "$work/CASE.DATA"
    set -- flow "$work/CASE.DATA" --linear-solver=cpr --threads-per-process=1 "$@"
    case $case in 3d | layers) set -- "$@" --cpr-reuse-setup=1 ;; esac
    [ "$RANKS" -eq 1 ] || set -- "$here/launch.sh" -n "$RANKS" "$@"
    clocked "$@" >"$work/log" 2>&1 || { tail -n 20 "$work/log" >&2 && exit 1; }
    last=$work/last.nc judged=$work/last.nc
    sf-undeck --results "$work/CASE" "$work/start.nc" -o "$last"
    case $case in layer16-*)
        judged=$work/judged.nc
        sf-undeck --results "$work/CASE" --time 1.3e8 "$work/start.nc" -o "$judged" 2>/dev/null
        ;;
    esac
}

try() (
    export RANKS="$1" BENCH_RANK_LOG="$work/ranks"
    rm -rf -- "$work" && mkdir -- "$work"
    prepare_ranks
    case $method in
    swipg) run_ours ;;
    tpfa) run_ours --set method.pressure=tpfa ;;
    implicit) run_ours --reference ;;
    flow) run_flow ;;
    flow-same-steps) run_flow --enable-adaptive-time-stepping=false --newton-max-iterations=500 ;;
    *) echo "$0: there is no method '$method'" >&2 && exit 2 ;;
    esac
    touch -- "$work/ranks" "$work/profile"
    sf-report "$last" -o "$work/last.csv"
    (cd "$work" && awk -v ranks="$RANKS" -f "$here/figures.awk" time ranks profile FS=, last.csv) \
        >"$work/figures"
    if [ ! -e "$result.best" ] ||
        awk '$1 == "seconds" { t[++n] = $2 } END { exit !(t[1] < t[2]) }' "$work/figures" \
            "$result.best"; then
        case $case in layer16-* | field-*) mv -f -- "$judged" "$result.nc" ;; esac
        mv -f -- "$work/figures" "$result.best"
    fi
    read -r seconds _ <"$work/time"
    echo "$name on $RANKS rank(s): $seconds s" >&2
    rm -rf -- "$work"
)

rm -f -- "$result.best"
for ranks; do
    try "$ranks"
done
mv -f -- "$result.best" "$result.txt"
