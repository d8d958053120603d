# The time loop of a run.
#
#     make -f simulate.mk CASE=five-spot.ini OUT=results PRESSURE=./my-solver
#
# CASE       the case file
# OUT        the folder for the states and summary.csv
# SET        changes to the case, such as 'grid.refine=2 2 1; time.end=100 day'
# RANKS      how many ranks run each stage
# LAUNCHER   what starts them, when followed by -n RANKS
# REFERENCE, KEEP, RESTART, QUIET   set to 1 for the option of sf-run of that name
#
# Each stage is a command, and is called as COMMAND INPUT -o OUTPUT.
PRESSURE ?= sf-pressure
BDM ?= sf-bdm
TRACE ?= sf-trace
FRONTTRACK ?= sf-fronttrack
GRAVITY ?= sf-gravity
TPFA ?= sf-tpfa

COMMANDS := PRESSURE BDM TRACE FRONTTRACK GRAVITY TPFA LAUNCHER
export $(COMMANDS)
.PHONY: simulate

ifdef STREAMFRONT_LOOP # sf-run has locked the folder and started us in its subfolder .work

# Only the last state tells whether another step is due. So position.mk names the next STEP and
# its INPUT, and taking that step makes a file that we include. Make then reads its makefiles
# again, and finds the position moved on. A failure is reported by the stage, and ends the loop.
-include position.mk
-include $(STEP:%=step-%.done)

simulate: ; @$(if $(FINISHED),: >finished,:)

stage = @. "$$WORKFLOW/stage.sh" && run_stage $1 $< $@

position.mk:
	@. "$$WORKFLOW/prepare.sh" && prepare

# With nothing swapped and nothing to keep, sf-step gives the same states without the cost of
# starting programs and passing files.
OWN_STAGES := sf-pressure sf-bdm sf-trace sf-fronttrack sf-gravity
CHOICES := $(strip $(value PRESSURE) $(value BDM) $(value TRACE) $(value FRONTTRACK) \
	$(value GRAVITY) $(filter true,$(KEEP) $(REFERENCE)))

ifeq ($(if $(STEP),$(CHOICES)),$(OWN_STAGES))
step-$(STEP).done: $(INPUT)
	@. "$$WORKFLOW/stage.sh" && run_series $(STEP) $< && : >$@

else ifdef STEP
pressure-$(STEP).nc: $(INPUT)
	$(call stage,PRESSURE)

velocity-$(STEP).nc: pressure-$(STEP).nc
	$(call stage,BDM)

lines-$(STEP).nc: velocity-$(STEP).nc
	$(call stage,TRACE)

ifeq ($(SCHEME),streamlines)
state-$(STEP).nc: lines-$(STEP).nc
	$(call stage,FRONTTRACK)
else ifeq ($(SCHEME),split)
advected-$(STEP).nc: lines-$(STEP).nc
	$(call stage,FRONTTRACK)

state-$(STEP).nc: advected-$(STEP).nc
	$(call stage,GRAVITY)
else
state-$(STEP).nc: $(INPUT)
	$(call stage,TPFA)
endif

step-$(STEP).done: state-$(STEP).nc
	@. "$$WORKFLOW/stage.sh" && publish_step $(STEP) && : >$@

.INTERMEDIATE: $(addsuffix -$(STEP).nc,pressure velocity lines advected)
endif

else # A user has started us: enter through sf-run.

# Paths and settings reach the shell through the environment, so that Make never expands them.
literal = $(if $(filter file,$(origin $1)),$($1),$(value $1))
export STREAMFRONT_CASE := $(call literal,CASE)
export STREAMFRONT_OUT := $(call literal,OUT)
export STREAMFRONT_SET := $(call literal,SET)
export STREAMFRONT_MAKEFILES := $(MAKEFILE_LIST)
unexport CASE OUT SET
MAKEOVERRIDES :=

switch = $(if $(filter-out 0 no,$($1)),$2)
chosen = $(foreach name,$(COMMANDS),$(if $(filter environment undefined,$(origin $(name))),,$(name)))

# sf-run is in the build folder beside us, or in the installation that we are part of, or on PATH.
simulate:
	@[ -n "$$STREAMFRONT_CASE" ] && [ -n "$$STREAMFRONT_OUT" ] || \
		{ echo 'usage: make -f simulate.mk CASE=FILE OUT=FOLDER [STAGE=COMMAND]...' >&2; exit 2; }
	@self=$$STREAMFRONT_MAKEFILES; [ -f "$$self" ] || self=$${self##* }; \
	top=$$(cd -- "$$(dirname -- "$$self")/.." && pwd); \
	PATH=$$top/$${BUILD:-build}/bin:$${top%/share/streamfront}/bin:$$PATH; \
	set -f --; IFS=';'; for setting in $$STREAMFRONT_SET; do set -- "$$@" --set "$${setting# }"; done; \
	exec sf-run "$$@" -o "$$STREAMFRONT_OUT" -n $(or $(RANKS),1) \
		$(call switch,REFERENCE,--reference) $(call switch,KEEP,--keep) \
		$(call switch,RESTART,--restart) $(call switch,QUIET,--quiet) \
		$(foreach name,$(chosen),"$(name)=$$$(name)") -- "$$STREAMFRONT_CASE"

endif
