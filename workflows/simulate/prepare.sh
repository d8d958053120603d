# shellcheck shell=sh
# Finds where a run stands in its folder, and refuses to go on from states that another case,
# method or stage has made.

# shellcheck source=stage.sh
. "$WORKFLOW/stage.sh"

refuse() {
    die "$SHOWN: $1; choose another folder, or give --restart to delete the results in this one"
}

# exceeds A B: compares two real numbers.
exceeds() {
    LC_ALL=C awk -v a="$1" -v b="$2" 'BEGIN { exit !(a + 0 > b * (1 + 1e-12)) }'
}

# Reads what sf-state has printed, and chooses the stages of a step.
read_facts() {
    while read -r name value; do
        case $name in
        time) time=$value ;;
        end) end=$value ;;
        gravity) gravity=$value ;;
        esac
    done <"$1"
    if $REFERENCE; then
        scheme=reference stages=TPFA
    elif [ "$gravity" = 1 ]; then
        scheme=split stages='PRESSURE BDM TRACE FRONTTRACK GRAVITY'
    else
        scheme=streamlines stages='PRESSURE BDM TRACE FRONTTRACK'
    fi
}

# Prints a checksum of each program, script or file of PETSc options among a command's words, and
# adds its path to the file `programs`. Other files, such as a log, may change as they like.
sum_programs() {
    while is_assignment "$1"; do shift; done
    program=$(command -v -- "$1") previous=
    shift
    for word in "$program" "$@"; do
        case $previous,$word in
        -options_file,* | *.py | *.sh | *.pl | *.rb | *.jl | *.lua | *.[Rm] | *.js) counts=true ;;
        *) [ -x "$word" ] && counts=true || counts=false ;;
        esac
        previous=$word
        if ! $counts || [ ! -f "$word" ]; then continue; fi
        case $word in /*) ;; *) word=$PWD/$word ;; esac
        printf '%s\n' "$word" >>"$WORK/programs"
        printf ' [%s]' "$(cksum <"$word")"
    done
}

check_command() {
    (with_words "$2" can_run) 2>/dev/null || die "$1=$2: is not a program that can be run"
}

# One line for each thing, other than the case, that decides the results.
describe_stages() (
    : >programs
    cd "$ORIGIN" || exit 1
    export LAUNCHER="${LAUNCHER:-mpirun -q}"
    [ "$RANKS" -eq 1 ] || check_command LAUNCHER "$LAUNCHER"
    echo "method: $scheme"
    for stage in $stages; do
        look_up "$stage"
        check_command "$stage" "$command"
        printf 'stage %s: %s' "$stage" "$command"
        with_words "$command" sum_programs
        echo
    done
    printf 'variable PETSC_OPTIONS: %s\n' "${PETSC_OPTIONS-}"
)

check_stages() {
    describe_stages >stages || exit 1
    cmp -s stages "../$RECORD" && return
    changed=$(grep -vxFf "../$RECORD" stages | head -n 1)
    refuse "the ${changed%%:*} has changed since these states were made"
}

make_first_state() {
    set --
    while [ $# -lt $((2 * SETTINGS)) ]; do
        eval "set -- \"\$@\" --set \"\$SETTING_$(($# / 2 + 1))\""
    done
    timed sf-mesh sf-mesh "$CASE" "$@" -o state-0000.nc
}

# The numbers of the published states, rising.
list_states() {
    printf '%s\n' ../state-*.nc | sed -n 's|^\.\./state-\([0-9]\{4,\}\)\.nc$|\1|p' | sort -n
}

start() {
    describe_stages >stages && timed sf-report sf-report state-0000.nc >summary.csv || exit 1
    # The last state goes first, so that what a kill leaves is still the start of the old run.
    list_states | sort -rn | sed 's|.*|../state-&.nc|' | xargs rm -f || exit 1
    if [ -s "../$RECORD" ]; then
        find .. -maxdepth 1 -regextype posix-extended \
            -regex '\.\./(pressure|velocity|lines|advected)-[0-9]{4,}\.nc' -delete
    fi
    cat stages >"../$RECORD" && advance 0 && mv -f state-0000.nc summary.csv ..
}

# A power cut can leave a file that has its name, but not yet all of its content.
find_last_sound_state() {
    for last in $(list_states | sort -rn); do
        sf-state "../state-$last.nc" >last.facts 2>cause && return
        grep -Eq 'is (empty|truncated|not a netCDF)' cause || { cat cause >&2 && exit 1; }
        say "$SHOWN/state-$last.nc: is damaged; setting it aside as state-$last.nc.damaged"
        mv -f "../state-$last.nc" "../state-$last.nc.damaged" || exit 1
    done
    exit 1
}

# Keeps the rows of the summary up to the last state, and adds those that a kill has lost.
mend_summary() {
    lines=$(wc -l 2>/dev/null <../summary.csv) || lines=0
    if [ "$lines" -lt 2 ]; then
        sf-report ../state-0000.nc >summary.csv && lines=2
    else
        awk -v lines="$lines" -v last="$last" 'NR <= lines && NR <= last + 2' ../summary.csv \
            >summary.csv
    fi || exit 1
    seq -f ../state-%04.0f.nc $((lines - 1)) "$last" | xargs -r -n 1000 sh -c \
        'sf-report "$@" >rows.csv && sed 1d rows.csv >>summary.csv' sh || exit 1
}

resume() {
    [ -e ../state-0000.nc ] || refuse "state-0000.nc is gone, so the case cannot be checked"
    cause=$(sf-state state-0000.nc --same-case ../state-0000.nc 2>&1) ||
        refuse "the case or its data have changed since these states were made (${cause##*.nc: })"
    check_stages
    find_last_sound_state
    new_end=$end
    read_facts last.facts
    if exceeds "$end" "$new_end" && exceeds "$time" "$new_end"; then
        refuse "its states have already passed the new end time"
    fi
    { sed '/^time /d' facts && echo "time $time"; } >new.facts && mv new.facts facts || exit 1
    if [ "$end" != "$new_end" ] && exceeds "$new_end" "$time"; then
        sf-state "../state-$last.nc" --end "$new_end" -o "state-$last.nc" || exit 1
        echo extended 1 >>facts
    fi
    mend_summary
    advance "$last" || exit 1
    cmp -s summary.csv ../summary.csv || mv -f summary.csv .. || exit 1
    if $QUIET; then
        return
    elif grep -q FINISHED position.mk; then
        say "$SHOWN: the run has already reached its end time"
    else
        say "$SHOWN: going on from state-$last.nc"
    fi
}

prepare() {
    trap '[ $? -eq 0 ] || rm -f position.mk' EXIT
    make_first_state && timed sf-state sf-state state-0000.nc >facts || exit 1
    read_facts facts
    echo "scheme $scheme" >>facts
    states=$(list_states)
    if $RESTART; then
        start
    elif [ ! -s "../$RECORD" ] && { [ -n "$states" ] || [ -e ../summary.csv ]; }; then
        refuse "holds results of unknown origin"
    elif [ "${states:-0000}" = 0000 ]; then
        start # no step has been taken, so there is nothing to lose
    else
        resume
    fi
}
