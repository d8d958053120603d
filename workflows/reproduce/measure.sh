#!/bin/sh
# Prints what the table needs of one case's runs, as lines of "quantity grid method value".
#
#     measure.sh FOLDER METHOD-GRID...      with each method's grids rising
set -eu
cd "$1"
shift

# The paper compares the solutions of layer 16 at 1.3e8 s, and all others at the end.
case ${PWD##*/} in
spe10-layer16) state='state-0013.nc' ;;
*) state=last.nc ;;
esac

for run; do
    method=${run%-*} grid=${run##*-}
    for other; do
        [ "${other%-*}" != "$method" ] || finest=$other
    done
    reference=$finest/$state
    [ ! -e exact.nc ] || reference=exact.nc
    at_state=$(sf-report "$run/$state" --against "$reference")
    at_end=$(sf-report "$run/last.nc")
    printf '%s\n' "$at_state" "$at_end" | LC_ALL=C awk -F, -v run="$grid $method" \
        -v compared="$([ "$reference" = "$run/$state" ] || echo yes)" '
        NR % 2 { for (i = 1; i <= NF; i++) column[$i] = i }
        NR == 2 {
            print "front", run, $column["front_position_m"]
            print "injected", run, $column["water_injected_m3"]
            if (compared)
                print "l1", run, $column["l1"]
        }
        NR == 4 {
            print "loss", run, -100 * $column["balance_error"]
            print "detection", run, $column["detection_time_s"]
            print "detection_days", run, $column["detection_time_s"] / 86400
        }'
done
