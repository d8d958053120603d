#!/bin/sh
# Prints the oil that two states have produced, for the field and each well. Fails if the first
# is further from the second than a tolerance, in per cent.
#
#     compare-oil.sh STATE REFERENCE [FIELD_TOLERANCE [WELL_TOLERANCE]]
set -eu
first=$(sf-report "$1")
second=$(sf-report "$2")
printf 'Oil produced, m3: %s against %s\n' "${1##*/}" "${2##*/}"
printf '%s\n%s\n' "$first" "$second" | LC_ALL=C awk -F, -v field="${3-}" -v well="${4-}" '
    NR == 1 { split($0, name) }
    NR == 2 { split($0, own) }
    NR == 4 {
        for (i = 1; i <= NF; i++) {
            if (name[i] !~ /oil_produced_m3/ || $i == 0)
                continue
            gsub(/"|well_|_?oil_produced_m3/, "", name[i])
            tolerance = name[i] == "" ? field : well
            miss = 100 * (own[i] / $i - 1)
            far = tolerance != "" && miss * miss > tolerance * tolerance
            failed += far
            printf "  %-8s %12.1f %12.1f %+7.2f%%%s\n", name[i] == "" ? "field" : name[i], own[i],
                $i, miss, far ? "  past " tolerance "%" : ""
        }
    }
    END { exit failed > 0 }'
