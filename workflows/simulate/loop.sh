#!/bin/sh
# Runs the loop of simulate.mk in the work folder, and succeeds if it has reached the end time.

# Each process is frozen first, so that it starts no other while its children are stopped.
stop_family() {
    kill -s STOP "$1" 2>/dev/null || return 0
    for child in $(pgrep -P "$1"); do
        stop_family "$child"
    done
    kill -s TERM "$1" 2>/dev/null
    kill -s CONT "$1" 2>/dev/null
}

cd "$WORK" || exit 1
unset MAKEFLAGS GNUMAKEFLAGS MFLAGS MAKELEVEL MAKEFILES MAKE_RESTARTS STEP FINISHED
trap 'stop_family $!; wait; exit 1' HUP TERM
STREAMFRONT_LOOP=1 make -srR -f "$WORKFLOW/../simulate.mk" &
wait $! && [ -e finished ]
