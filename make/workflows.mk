## make bench       time whole runs against OPM Flow

.PHONY: bench bench-programs

bench-programs: all $(BENCH_PROGRAMS)

bench: bench-programs
	@$(MAKE) --no-print-directory -f workflows/bench.mk BUILD=$(BUILD) $@

bench-%: bench-programs
	@$(MAKE) --no-print-directory -f workflows/bench.mk BUILD=$(BUILD) $@
