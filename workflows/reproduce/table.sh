#!/bin/sh
# Writes FOLDER/table.md from those of the cases that have been measured, and shows it.
#
#     table.sh FOLDER CASE...
set -eu
here=$(dirname "$0")
folder=$1
shift
partial=$folder/.table.md.partial-$$
trap 'rm -f "$partial"' EXIT

{
    echo "| Case | Quantity | Grid | The paper: streamlines | Its transport, here |" \
        "Our transport | The paper: TPFA | sf-tpfa |"
    echo '|---|---|---|--:|--:|--:|--:|--:|'
    for name; do
        [ ! -e "$folder/$name/values" ] ||
            LC_ALL=C awk -v name="$name" -f "$here/table.awk" "$folder/$name/values" "$here/rows.txt"
    done
    cat <<'END'

≠ marks a value that is not the paper's: another step for a detection time, or more than 5%
of it away for a loss. A negative loss is a gain, and 0 is below 1e-8 %. An empty cell was not stated or
not run. The rows of injected and lost water are the evidence for the detection times.
END
} >"$partial"
mv "$partial" "$folder/table.md"
cat "$folder/table.md"
