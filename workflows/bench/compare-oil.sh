#!/bin/sh
# Prints the oil that two states have produced, for the field and each well. Fails if the first
# is further from the second than a tolerance, in per cent.
#
#     compare-oil.sh STATE REFERENCE [FIELD_TOLERANCE [WELL_TOLERANCE]]
#
# If COARSE names the reference's run on cells twice as wide, the limit of first order counts.
set -eu
first=$(sf-report "$1")
second=$(sf-report "$2")
coarse=$(sf-report "${COARSE:-$2}")
printf 'Oil produced, m3: %s against %s\n' "${1##*/}" "${COARSE:+the limit of }${2##*/}"
printf '%s\n' "$first" "$coarse" "$second" | LC_ALL=C awk -F, -v field="${3-}" -v well="${4-}" '
    NR == 1 { split($0, name) }
    NR == 2 { split($0, own) }
    NR == 4 { split($0, coarse) }
    NR == 6 {
        for (i = 1; i <= NF; i++) {
            if (name[i] !~ /oil_produced_m3/ || $i == 0)
                continue
            gsub(/"|well_|_?oil_produced_m3/, "", name[i])
            tolerance = name[i] == "" ? field : well
            limit = 2 * $i - coarse[i]
            miss = 100 * (own[i] / limit - 1)
            far = tolerance != "" && miss * miss > tolerance * tolerance
            failed += far
            printf "  %-8s %12.1f %12.1f %+7.2f%%%s\n", name[i] == "" ? "field" : name[i], own[i],
                limit, miss, far ? "  past " tolerance "%" : ""
        }
    }
    END { exit failed > 0 }'
