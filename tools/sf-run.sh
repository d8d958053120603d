#!/bin/sh
# The front of workflows/simulate.mk: reads the options, locks the folder and starts Make in it.
set -u

BIN=$(readlink -f -- "$0")
BIN=${BIN%/*}
WORKFLOW=${BIN%/*}/share/streamfront/workflows/simulate
COMMANDS='PRESSURE BDM TRACE FRONTTRACK GRAVITY TPFA LAUNCHER'
RECORD=.sf-run # in the folder: its lock, and the stages that made its states
# shellcheck source=../workflows/simulate/stage.sh
. "$WORKFLOW/stage.sh"
# shellcheck source=../workflows/simulate/launch.sh
. "$WORKFLOW/launch.sh"

help() {
    cat <<'END'
Usage: sf-run [options] CASE -o FOLDER [STAGE=COMMAND]...
Runs a case to its end time, and leaves state-0000.nc, state-0001.nc, ... and summary.csv in
FOLDER. The same command goes on after an interruption, or to a later end time.

Options:
  -o, --output FOLDER            write the results to FOLDER
  -n, --ranks N                  run each stage on N ranks
      --set SECTION.KEY=VALUE    override a key of the case; may be repeated
      --reference                step with sf-tpfa, not with streamlines
      --keep                     keep each step's pressure, velocity and lines
      --restart                  delete the results in FOLDER, and start from time 0
  -q, --quiet                    show no progress
  -h, --help                     print this help
      --version                  print the version

PRESSURE=, BDM=, TRACE=, FRONTTRACK=, GRAVITY= and TPFA= swap a stage for a command, which is
called as COMMAND INPUT -o OUTPUT. LAUNCHER= replaces mpirun.

See 'man sf-run'.
END
}

wrong_usage() {
    say "$1"
    echo "Try 'sf-run --help'." >&2
    exit 2
}

# Names such as TRACE have other uses, so a value in the environment counts only if it can be run.
vet_environment() {
    for name in $COMMANDS; do
        look_up "$name"
        case " $chosen " in *" $name "*) continue ;; esac
        if [ -z "$command" ]; then
            unset "$name"
        elif ! (with_words "$command" can_run) 2>/dev/null; then
            say "ignoring $name=$command in the environment: it is not a command"
            unset "$name"
        elif [ "$command" != "$own" ]; then
            say "using $name=$command from the environment"
        fi
    done
}

take_word() {
    for name in $COMMANDS; do
        case $1 in "$name"=*)
            unset "$name"
            [ -z "${1#*=}" ] || export "${1?}"
            chosen="$chosen $name"
            return
            ;;
        esac
    done
    case $1 in [A-Z]*=*) [ -e "$1" ] || wrong_usage "'${1%%=*}' is not one of $COMMANDS" ;; esac
    take_case "$1"
}

take_case() {
    [ -z "$CASE" ] || wrong_usage "one case file too many: '$1'"
    CASE=$1
}

# The settings travel as SETTING_1, SETTING_2, ..., since the environment has no lists.
take_value() {
    [ -n "$2" ] || wrong_usage "$1 needs a value"
    case $1 in
    -o | --output) OUT=$2 ;;
    -n | --ranks) RANKS=$2 ;;
    --set)
        case $2 in *.*=*) ;; *) wrong_usage "--set needs SECTION.KEY=VALUE, not '$2'" ;; esac
        export "SETTING_$((SETTINGS += 1))=$2"
        ;;
    esac
}

read_options() {
    [ $# -gt 0 ] || help >&2
    while [ $# -gt 0 ]; do
        case $1 in
        -h | --help) help && exit ;;
        --version) echo "sf-run (Streamfront) @VERSION@" && exit ;;
        -o | --output | -n | --ranks | --set) take_value "$1" "${2-}" && shift ;;
        --output=* | --ranks=* | --set=*) take_value "${1%%=*}" "${1#*=}" ;;
        --reference) REFERENCE=true ;;
        --keep) KEEP=true ;;
        --restart) RESTART=true ;;
        -q | --quiet) QUIET=true ;;
        --) shift && break ;;
        -?*) wrong_usage "unknown option '$1'" ;;
        *) take_word "$1" ;;
        esac
        shift
    done
    for word; do take_case "$word"; done
    [ -n "$CASE" ] || wrong_usage "needs a case file"
    [ -n "$OUT" ] || wrong_usage "needs a folder for the results: -o FOLDER"
    case $RANKS in
    0* | *[!0-9]* | ???????*) wrong_usage "-n needs a number of ranks, not '$RANKS'" ;;
    esac
}

# The stages do not run in the caller's folder.
make_absolute() {
    for name; do
        value=
        eval "value=\${$name-}"
        case $value in '' | /*) ;; *) export "$name=$PWD/$value" ;; esac
    done
}

# The system drops a lock when its holders die, so none is ever stale. We alone hold the folder's.
# Everything that we start holds that of .work, which keeps out the next run until all have ended.
lock_folder() {
    [ -d "$OUT" ] || created=true
    cause=$(mkdir -p -- "$OUT" 2>&1 && touch -a -- "$OUT/$RECORD" 2>&1) ||
        die "$SHOWN: cannot write: ${cause##*: }"
    exec 9>>"$OUT/$RECORD"
    flock -n -E 75 9 || case $? in
    75) die "$SHOWN: another run is using this folder" ;;
    *) say "$SHOWN: cannot be locked; start no other run in it" ;;
    esac
    if [ -e "$WORK/lock" ]; then
        flock -w 20 -E 75 "$WORK/lock" true 9>&-
        [ $? -ne 75 ] || die "$SHOWN: a stage of an earlier run is still using this folder"
    fi
    trap clean_up EXIT
    rm -rf -- "$WORK" && mkdir -- "$WORK" || exit 1
    exec 8>"$WORK/lock"
    flock -n 8 2>/dev/null
}

clean_up() {
    rm -rf -- "$WORK"
    [ -s "$OUT/$RECORD" ] && return
    rm -f -- "$OUT/$RECORD"
    ! $created || rmdir -- "$OUT" 2>/dev/null
}

interrupt() {
    trap '' HUP INT TERM
    kill "$loop" 2>/dev/null
    wait "$loop"
    clean_up
    say "interrupted; the same command goes on from the last state" 2>/dev/null
    trap - EXIT "$1"
    kill -s "$1" $$
}

CASE='' OUT='' RANKS=1 SETTINGS=0 REFERENCE=false KEEP=false RESTART=false QUIET=false
chosen='' created=false
read_options "$@"
PATH=$BIN:$PATH
vet_environment
[ -e "$CASE" ] || die "$CASE: cannot open: No such file or directory"
command -v make >/dev/null || die "needs GNU Make, which is not installed"

SHOWN=$OUT ORIGIN=$PWD
make_absolute CASE OUT SPE10 STREAMFRONT_PROFILE TMPDIR
WORK=$OUT/.work
export BIN WORKFLOW RECORD CASE OUT SHOWN ORIGIN WORK
export RANKS SETTINGS REFERENCE KEEP RESTART QUIET
lock_folder
tune_launcher

# If we are killed outright, the system tells the loop, which then stops the stage in progress.
setpriv --pdeathsig TERM sh "$WORKFLOW/loop.sh" 9>&- &
loop=$!
trap 'interrupt HUP' HUP
trap 'interrupt INT' INT
trap 'interrupt TERM' TERM
wait "$loop" || exit 1
