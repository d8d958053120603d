# Times whole runs against OPM Flow. Run from the top folder, on a quiet machine:
#
#     make bench          every row but the checks, and the report
#     make bench-ROW      one of the rows below, and the report of all that has been measured
#
# layer16, refined, coarse   layer 16; refined twice; ours unrefined against Flow's refined twice
# 3d, 3d-tpfa                the paper's 3D case, with SWIPG and with TPFA pressure
# flow-3d                    Flow's run of that case alone, by far the longest
# field, channels            SPE10's field on five layers; a deck of 20,000 cells, 120 reports
# monthly                    the same deck, with new rates every month
# faulted, pattern, daily    on one rank: FAULTED.DATA; 500 cells; those with 400 daily rates
# spe1, model6               on one rank: the decks that SPE1 and MODEL6 name; left out without them
# small                      those five
# reek, model2               the decks that REEK and MODEL2 name; left out without them
# long-steps                 the runs whose steps span reports, against runs whose steps do not
# swapped                    what a step of layer 16 costs with a stage swapped
# layers                     3D on the top five layers, as a rehearsal
# growth                     ten times the cells, the wells and the reports; the last needs 9 GB
# ranks, 35-ranks, large     a step of the 3D case: on 1, 2 and 8 ranks; on 35; at 9 million cells
# kernels                    the DG operator against the memory bandwidth; front tracking on long lines
# plot                       error against time on layer 16
# check-layer16       how near sf-tpfa is to Flow; fails if too far
# check-field         the same on a field, and the streamlines against the limit of refining sf-tpfa
# check-field-refined   only the last of those
# report                     measures nothing
# forget                     deletes the measurements of our programs, but not those of Flow
#
# OUT                 the folder of the results. A run that has its file there is not repeated.
# RANKS               the numbers of ranks to try on the small cases; the fastest counts
# RANKS_3D            the same for the others, and for Flow; "1 2" gives the gain of two ranks
# REPEATS             how often the runs against Flow, and its short ones, are timed; the median counts
# REEK                REEK_OW.DATA, a dead-oil version of Equinor's Reek deck
# SPE1, MODEL6        SPE1CASE2_2P.DATA and 0_BASE_MODEL6.DATA, from OPM's public decks
# MODEL2              SPE10_MODEL2.DATA, from the same; take out its unused gas, which slows Flow
# LAYER16_REFERENCE   the state of layer 16 at 1.3e8 s that errors are measured from
BUILD ?= build
OUT ?= $(BUILD)/bench-results
RANKS ?= 1 2
RANKS_3D ?= 2
REPEATS ?= 3
LAYER16_REFERENCE ?= $(OUT)/swipg.layer16-8.nc

$(if $(word 2,$(OUT))$(word 2,$(LAYER16_REFERENCE)),$(error The paths cannot hold a space))
HERE := workflows/bench
export REEK SPE1 MODEL6 MODEL2
export PATH := $(abspath $(BUILD))/bin:$(PATH)

# A run is named METHOD.CASE; measure.sh lists both. Its figures are in METHOD.CASE.txt.
timed = $(patsubst %,$(OUT)/%.txt,$1)
judged = $(call timed,$1) $(patsubst %,$(OUT)/%.error,$1)
PLOTTED := $(addprefix swipg.layer16-,1 2 4) $(addprefix implicit.layer16-,1 2 4) \
	$(addprefix flow.layer16-,1 2)

SPANNING := swipg.3d tpfa.3d tpfa.field-1 tpfa.channels $(if $(REEK),tpfa.reek)
SMALL := swipg.layer16-1 swipg.layer16-2 tpfa.field-1 tpfa.channels tpfa.monthly tpfa.reek
SMALL_DECKS := faulted pattern daily spe1 model6
ON_ONE_RANK := $(SMALL_DECKS:%=flow.%) $(SMALL_DECKS:%=tpfa.%)
GROWING := swipg.growth-3 swipg.growth-10 tpfa.wells-17 tpfa.wells-55 tpfa.reports-1000 \
	tpfa.reports-10000

ROWS := layer16 refined coarse 3d 3d-tpfa field channels monthly small $(if $(REEK),reek) \
	$(if $(MODEL2),model2) long-steps swapped growth ranks 35-ranks large plot
REPORTS := bench $(addprefix bench-,$(sort $(ROWS) reek model2 $(SMALL_DECKS)) flow-3d layers report)
CHECKS := $(addprefix bench-check-,layer16 field field-refined)
.PHONY: $(REPORTS) $(CHECKS) bench-kernels bench-forget
.NOTPARALLEL:
.SECONDARY:
.DELETE_ON_ERROR:

bench-layer16: $(call judged,flow.layer16-1 swipg.layer16-1)
bench-refined: $(call judged,flow.layer16-2 swipg.layer16-2)
bench-coarse: $(call judged,flow.layer16-2 swipg.layer16-1)
bench-flow-3d: $(call timed,flow.3d)
bench-3d: $(call timed,flow.3d swipg.3d)
bench-3d-tpfa: $(call timed,flow.3d tpfa.3d)
bench-field: $(call timed,flow.field-1 tpfa.field-1)
bench-channels: $(call timed,flow.channels tpfa.channels)
bench-monthly: $(call timed,flow.monthly tpfa.monthly)
$(SMALL_DECKS:%=bench-%): bench-%: $(OUT)/flow.%.txt $(OUT)/tpfa.%.txt
bench-small: $(filter-out $(if $(SPE1),,%.spe1.txt) $(if $(MODEL6),,%.model6.txt), \
	$(call timed,$(ON_ONE_RANK)))
bench-reek: $(call timed,flow.reek tpfa.reek)
bench-model2: $(call timed,flow.model2 tpfa.model2)
bench-long-steps: $(call timed,$(SPANNING) $(subst .,-short.,$(SPANNING)))
bench-swapped: $(call timed,swipg.layer16-1 swapped.layer16-1)
bench-layers: $(call timed,flow.layers swipg.layers)
bench-growth: $(call timed,$(GROWING))
bench-ranks: $(call timed,swipg.step-1 swipg.step-2 swipg.step-8)
bench-35-ranks: $(call timed,swipg.step-35)
bench-large: $(call timed,swipg.large)
bench-plot: $(OUT)/error-against-time.png

bench-kernels:
	@$(MAKE) -s BUILD=$(BUILD) $(BUILD)/bench/operator $(BUILD)/bench/fronts
	@mkdir -p $(OUT) && sf-mesh samples/spe10-3d.ini -o $(OUT)/kernels.nc
	@$(BUILD)/bench/operator $(OUT)/kernels.nc && rm $(OUT)/kernels.nc
	@$(BUILD)/bench/fronts

bench:
	@$(MAKE) -s -f $(HERE).mk REPORT=: $(ROWS:%=bench-%) bench-kernels
	@$(REPORT)

REPORT = mkdir -p $(OUT) && $(HERE)/report.sh $(OUT) >$(OUT)/report.md && cat $(OUT)/report.md
$(filter-out bench,$(REPORTS)):
	@$(REPORT)

bench-check-layer16: $(call timed,implicit.layer16-1 flow-same-steps.layer16-1)
	sf-compare $(^:.txt=.nc) --tolerance 0.02

bench-check-field: $(call timed,flow.field-1 implicit.field-1) bench-check-field-refined
	@$(HERE)/compare-oil.sh $(OUT)/implicit.field-1.nc $(OUT)/flow.field-1.nc 1 3

bench-check-field-refined: $(call timed,tpfa-short.field-1 implicit.field-1 implicit.field-2)
	@COARSE=$(OUT)/implicit.field-1.nc \
		$(HERE)/compare-oil.sh $(OUT)/tpfa-short.field-1.nc $(OUT)/implicit.field-2.nc 3

bench-forget:
	rm -f $(filter-out $(OUT)/flow% $(LAYER16_REFERENCE) $(LAYER16_REFERENCE:.nc=.txt), \
		$(wildcard $(addprefix $(OUT)/*.,txt nc error)))

# The ranks of each try.
tries = $(RANKS_3D)
$(call timed,$(SMALL) flow.layer16-1 implicit.layer16-1): tries = $(RANKS)
$(OUT)/swipg.step-%.txt: tries = $(lastword $(subst -, ,$*))
$(call timed,$(GROWING) flow-same-steps.layer16-1): tries = 1
$(call timed,swapped.layer16-1 $(ON_ONE_RANK)): tries = 1
REPEATED := $(SMALL) $(SPANNING) $(ON_ONE_RANK) swapped.layer16-1 \
	flow.channels flow.monthly flow.reek
repeats = $(if $(filter $*,$(REPEATED)),$(REPEATS),1)

$(OUT)/%.txt:
	@scripts/packages --missing bench >/dev/null 2>&1 || scripts/packages bench
	@$(HERE)/measure.sh $(OUT) $* $(repeats) $(tries)

$(OUT)/%.nc: | $(OUT)/%.txt ;

$(OUT)/%.error: $(OUT)/%.txt $(LAYER16_REFERENCE)
	@sf-compare $(OUT)/$*.nc $(LAYER16_REFERENCE) -o $@

$(OUT)/error-against-time.png: $(call judged,$(PLOTTED))
	@$(HERE)/report.sh $(OUT) $(PLOTTED) >$(@:.png=.csv)
	@sf-plot $(@:.png=.csv) -x seconds -y l1 --group method --x-log --y-log -o $@ \
		--x-label 'Wall time (s)' --y-label 'l1 error at 1.3e8 s' \
		--title 'SPE10 layer 16, refined 1, 2 and 4 times'
