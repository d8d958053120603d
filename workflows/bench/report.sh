#!/bin/sh
# report.sh FOLDER: prints what has been measured, as Markdown.
# report.sh FOLDER RUN...: prints the time and the error of these runs, as CSV.
set -eu
here=$(cd -- "$(dirname -- "$0")" && pwd)
cd -- "$1"
shift
plotted=$*
set -- /dev/null
for file in *.txt *.error; do
    [ ! -e "$file" ] || set -- "$@" "$file"
done
LC_ALL=C awk -v plotted="$plotted" -f "$here/report.awk" "$@"
