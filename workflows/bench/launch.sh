#!/bin/sh
# launch.sh -n RANKS COMMAND...: as mpirun, but each rank adds its peak memory, in KiB, to the file
# that BENCH_RANK_LOG names.
ranks=$2
shift 2
exec mpirun -n "$ranks" time -a -o "$BENCH_RANK_LOG" -f %M "$@"
