# shellcheck shell=sh disable=SC3013 # every sh has -ef and -nt
# Running one stage, and publishing the state that a step ends in. sf-run exports the variables
# in capitals. The current folder is $WORK, whose parent $OUT holds the results.

say() {
    printf 'sf-run: %s\n' "$1" >&2
}

die() {
    say "$1"
    exit 1
}

# look_up NAME: sets `command` to the value of a stage's variable, and `own` to our program for it.
look_up() {
    command=
    eval "command=\${$1-}"
    case $1 in
    PRESSURE) own=sf-pressure ;;
    BDM) own=sf-bdm ;;
    TRACE) own=sf-trace ;;
    FRONTTRACK) own=sf-fronttrack ;;
    GRAVITY) own=sf-gravity ;;
    TPFA) own=sf-tpfa ;;
    *) own= ;;
    esac
}

# with_words COMMAND FUNCTION: calls the function with the words of a user's command. The name of
# a file is one word, whatever it holds. Anything else is split and expanded as by the shell.
with_words() {
    if [ -f "$1" ]; then
        "$2" "$1"
    else
        text=$1
        shift
        eval "for word in $text
            do set -- \"\$@\" \"\$word\"; done" && "$@"
    fi
}

is_assignment() {
    case ${1%%=*} in "$1" | '' | *[!A-Za-z0-9_]*) false ;; esac
}

# Whether these words, after any NAME=VALUE, start with a program.
can_run() {
    while is_assignment "${1-}"; do shift; done
    case ${1-} in
    */*) [ -f "$1" ] && [ -x "$1" ] ;;
    *) command -v -- "${1-}" >/dev/null ;;
    esac
}

# timed NAME COMMAND...: runs a command, and adds its wall time to the profile if there is one.
timed() {
    label=$1
    shift
    [ -n "${STREAMFRONT_PROFILE-}" ] || { "$@"; return; }
    began=$(date +%s%6N)
    "$@" || return
    took=$(($(date +%s%6N) - began))
    printf '%s wall %d.%06d\n' "$label" $((took / 1000000)) $((took % 1000000)) \
        >>"$STREAMFRONT_PROFILE"
}

# Calls a stage, given its words. Only our own programs are known to share their work among
# ranks; any other is started once, and may use $LAUNCHER and $RANKS itself.
call() {
    while is_assignment "$1"; do export "${1?}" && shift; done
    if [ "$RANKS" -gt 1 ] && { [ "$1" = "$own" ] || [ "$1" -ef "$BIN/$own" ]; }; then
        shift
        set -- -n "$RANKS" "$BIN/$own" "$@"
        if [ -f "$LAUNCHER" ]; then
            set -- "$LAUNCHER" "$@"
        else
            eval "set -- $LAUNCHER \"\$@\""
        fi
    fi
    "$@" "$input" -o "$output"
}

# Our own stages get relative names, so that the history in a state does not depend on its folder.
# What the user has typed runs where it was typed.
enter_stage() {
    if [ "$command" != "$own" ] || [ -n "$LAUNCHER" ]; then
        case $input in ../*) input=$OUT/${input#../} ;; *) input=$WORK/$input ;; esac
        output=$WORK/$output
        cd "$ORIGIN" || exit 1
    fi
    export LAUNCHER="${LAUNCHER:-mpirun -q}"
    unset PRESSURE BDM TRACE FRONTTRACK GRAVITY TPFA
    unset STREAMFRONT_LOOP MAKEFLAGS MFLAGS MAKELEVEL MAKE_RESTARTS
}

# run_stage NAME INPUT OUTPUT
run_stage() {
    look_up "$1"
    input=$2 output=$3
    enter_stage
    timed "$own" with_words "$command" call
    status=$?
    [ "$status $command" != "1 $own" ] || exit 1 # it has said why
    [ $status -eq 0 ] || die "$1=$command failed with status $status, on $input"
    [ -s "$output" ] || die "$1=$command wrote nothing to the file that -o names"
    if $KEEP && [ "${3%%-*}" != state ]; then
        ln -f -- "$WORK/$3" "$OUT/$3" 2>/dev/null ||
            { cp -- "$WORK/$3" "$WORK/copy" && mv -f -- "$WORK/copy" "$OUT/$3"; }
    fi
}

# advance STEP: moves position.mk on from the state of that step, whose row ends summary.csv.
advance() {
    LC_ALL=C awk -F, -v step="$1" -v quiet="$QUIET" -f "$WORKFLOW/advance.awk" facts summary.csv
}

# publish_step STEP: a state gets its name only after sf-report has found it sound.
publish_step() {
    while IFS= read -r program; do
        if [ "$program" -nt position.mk ]; then
            # shellcheck source=/dev/null
            (. "$WORKFLOW/prepare.sh" && read_facts facts && check_stages) || return
            break
        fi
    done <programs
    timed sf-report sf-report "state-$1.nc" >row.csv || return
    LC_ALL=C awk 'NR == FNR || FNR > 1' ../summary.csv row.csv >summary.csv &&
        advance "$1" && mv -f "state-$1.nc" summary.csv ..
}

# run_series STEP INPUT: has sf-step take all the steps from this one on, and publishes each state
# while the next is under way.
run_series() {
    own=sf-step command=$BIN/sf-step input=$2 output=.
    {
        enter_stage
        timed $own call $own --series "$1"
        echo "status $?"
    } | while IFS= read -r line; do
        case $line in
        'state '*) publish_step "${line#state }" </dev/null || exit 1 ;;
        'status 0') ;;
        'status 1') exit 1 ;; # it has said why
        'status '*) die "$own failed with $line" ;;
        *) printf '%s\n' "$line" ;;
        esac
    done
}
