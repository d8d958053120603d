# The experiments of Vidotto, Schneider, Helmig and Wohlmuth (arXiv:1802.07540), with their figures
# and a table of the paper's values beside ours. The top Makefile passes these targets on:
#
#     make reproduce [-j N]     the four 2D cases
#     make reproduce-CASE       one case; only this runs spe10-3d
#
# OUT        the folder of the results; a run is in OUT/CASE/METHOD-GRID
# RANKS      ranks for each run
# RESTART=1  discards runs that other programs or samples have made

BUILD ?= build
OUT ?= $(BUILD)/reproduce
RANKS ?= 1
export PATH := $(abspath $(BUILD))/bin:$(PATH)
$(if $(word 2,$(OUT)),$(error OUT cannot hold a space, as it is part of Make's targets))

CASES_2D := buckley-leverett five-spot anisotropic spe10-layer16
CASES := $(CASES_2D) spe10-3d

# A grid is a number of cells a side, or for SPE10 the factor of refinement.
buckley-leverett_GRIDS := 100 200 400
five-spot_GRIDS := 100 200
anisotropic_GRIDS := 200 400
spe10-layer16_GRIDS := 1 2 4
spe10-3d_GRIDS := 1
grid_option = --set 'grid.$(if $(filter spe10-%,$1),refine=$2 $2 1,cells=$2 $2)'

backward_OPTIONS := --set method.transport=paper --set method.directions=backward \
	--set method.reach=step
short_OPTIONS := --set method.transport=paper --set method.reach=step
paper_OPTIONS := --set method.transport=paper
ours_OPTIONS := --set time.tolerance=none # the paper's fixed steps, as the others take
tpfa_OPTIONS := --reference
spe10-3d_OPTIONS := --set 'time.end=260 day' # a step past the paper's latest detection

backward_LABEL := paper, backward
short_LABEL := paper, short lines
paper_LABEL := paper
ours_LABEL := ours
tpfa_LABEL := TPFA

# $(call on_all,CASE,METHODS) and the like name runs, as CASE/METHOD-GRID.
on_grids = $(foreach method,$2,$(addprefix $1/$(method)-,$3))
on_all = $(call on_grids,$1,$2,$($1_GRIDS))
on_finest = $(call on_grids,$1,$2,$(lastword $($1_GRIDS)))

buckley-leverett_RUNS := $(call on_all,buckley-leverett,backward paper ours)
five-spot_RUNS := $(call on_all,five-spot,paper ours) $(call on_finest,five-spot,tpfa)
anisotropic_RUNS := $(call on_all,anisotropic,paper ours)
spe10-layer16_RUNS := $(call on_all,spe10-layer16,paper ours tpfa)
spe10-3d_RUNS := $(call on_all,spe10-3d,short paper ours tpfa)

case_of = $(patsubst %/,%,$(dir $1))
method_of = $(firstword $(subst -, ,$(notdir $1)))
grid_of = $(lastword $(subst -, ,$1))
finished = $(patsubst %,$(OUT)/%/finished,$1)

PROGRAMS := $(addprefix $(BUILD)/bin/sf-,mesh pressure bdm trace fronttrack tpfa)
HERE := workflows/reproduce

.PHONY: reproduce $(CASES:%=reproduce-%)
.SECONDEXPANSION:
.DELETE_ON_ERROR:

# The table has the rows of every case that has been run.
define write_table
@$(HERE)/table.sh $(OUT) $(CASES)
@echo "The figures and table.md are in $(OUT)"
endef

reproduce: $(CASES_2D:%=$(OUT)/%/values) $$(foreach case,$(CASES_2D),$$(call figures,$$(case)))
	$(write_table)

$(CASES:%=reproduce-%): reproduce-%: $(OUT)/%/values $$(call figures,$$*)
	$(write_table)

# sf-run goes on after an interruption, and refuses to after a change.
$(call finished,$(foreach case,$(CASES),$($(case)_RUNS))): $(OUT)/%/finished: \
		samples/$$(call case_of,$$*).ini $(PROGRAMS)
	@echo "Running $*"
	@sf-run $< -o $(@D) -n $(RANKS) --quiet $(if $(RESTART),--restart) \
		$(call grid_option,$(call case_of,$*),$(call grid_of,$*)) \
		$($(call method_of,$*)_OPTIONS) $($(call case_of,$*)_OPTIONS)
	@cd $(@D) && for last in state-*.nc; do :; done && ln -sf "$$last" last.nc
	@touch $@

$(OUT)/buckley-leverett/exact.nc: $(call finished,$(call on_finest,buckley-leverett,ours))
	@sf-exact $(<D)/state-0000.nc -o $@

$(OUT)/buckley-leverett/values: $(OUT)/buckley-leverett/exact.nc

$(CASES:%=$(OUT)/%/values): $(OUT)/%/values: $$(call finished,$$($$*_RUNS)) $(HERE)/measure.sh
	@$(HERE)/measure.sh $(@D) $(notdir $($*_RUNS)) >$@.partial && mv $@.partial $@

include $(HERE)/figures.mk
