#!/bin/sh
# Stands in for a user's pressure stage, and adds its time to the file that BENCH_STAGE_LOG names.
exec time -a -o "$BENCH_STAGE_LOG" -f %e sf-pressure "$@"
