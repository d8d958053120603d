## make demo        install what is missing, build, run the five-spot and draw it
## make spe10       download the SPE10 rock into the folder that SPE10 names (data/spe10)
## make reproduce   run the paper's 2D experiments; reproduce-NAME runs one, such as the 3D one
## make bench       time whole runs against OPM Flow
## make against-flow DECK=FIELD.DATA   run a deck here and in OPM Flow, and show the differences

DEMO ?= $(BUILD)/demo
SPE10_URL ?= https://www.spe.org/web/csp/datasets/por_perm_case2a.zip

# The tools look in $SPE10 for a data file that is not beside its case. The tests have a default
# of their own, which holds unless there is a download.
ifneq ($(SPE10)$(wildcard data/spe10),)
export SPE10 ?= $(CURDIR)/data/spe10
endif

.PHONY: demo spe10 reproduce bench bench-programs against-flow

demo:
	@scripts/packages build
	@$(MAKE) -s $(IN_PARALLEL) all
	$(BUILD)/bin/sf-run samples/five-spot.ini -o '$(DEMO)' --restart $(DEMO_OPTIONS)
	@for last in '$(DEMO)'/state-*.nc; do :; done; \
		$(BUILD)/bin/sf-plot "$$last" -o '$(DEMO)/five-spot.png'
	@echo 'The picture is $(DEMO)/five-spot.png, and the table is $(DEMO)/summary.csv'

spe10:
	@scripts/packages download
	@scripts/fetch-spe10 '$(SPE10_URL)' "$${SPE10:-data/spe10}"

workflow = @$(MAKE) --no-print-directory -f workflows/$1.mk BUILD=$(BUILD) $@

reproduce: all
	+$(call workflow,reproduce)

reproduce-%: all
	+$(call workflow,reproduce)

bench-programs: all $(BENCH_PROGRAMS)

bench: bench-programs
	+$(call workflow,bench)

bench-%: bench-programs
	+$(call workflow,bench)

# The shell gets the paths from the environment, so they may hold any character.
against-flow: export FLOW_DECK = $(or $(value DECK),samples/FAULTED.DATA)
against-flow: export FLOW_OUT = $(or $(value OUT),$(BUILD)/against-flow)
against-flow: all
	@PATH='$(abspath $(BUILD))/bin':$$PATH workflows/against-flow "$$FLOW_DECK" "$$FLOW_OUT" $(RANKS)
	@echo "The plots are field.png and wells.png in $$FLOW_OUT"
