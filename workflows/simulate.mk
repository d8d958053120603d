# A run, as a pipeline of stages.
#
#     make -f simulate.mk CASE=five-spot.ini OUT=results PRESSURE=./my-solver
#
# Copy this file to change the pipeline; the run then follows your copy. `man sf-run` has the rest.

PRESSURE ?= sf-pressure
BDM ?= sf-bdm
TRACE ?= sf-trace
FRONTTRACK ?= sf-fronttrack
GRAVITY ?= sf-gravity
TPFA ?= sf-tpfa
CONTROL ?=

# sf-stage calls the command in a variable as COMMAND INPUT -o OUTPUT, on all ranks if it can.
export
stage = @sf-stage $1 $^ -o $@

.DEFAULT_GOAL := simulate
.SECONDARY:

# If CONTROL is set, each report passes it, and becomes the state.nc of the next step.
controlled-%.nc: state.nc ; $(call stage,CONTROL)

# One step. sf-run asks for next-N.nc, and makes that the state.nc of the step after.
start-%.nc:    state.nc      ; @sf-plan $< -o $@
pressure-%.nc: start-%.nc    ; $(call stage,PRESSURE)
velocity-%.nc: pressure-%.nc ; $(call stage,BDM)
lines-%.nc:    velocity-%.nc ; $(call stage,TRACE)
advected-%.nc: lines-%.nc    ; $(call stage,FRONTTRACK)
settled-%.nc:  advected-%.nc ; $(call stage,GRAVITY)
implicit-%.nc: start-%.nc    ; $(call stage,TPFA)

# sf-judge gives the step's end if that meets the tolerance, or else state.nc with a shorter step.
ifeq ($(SCHEME),streamlines)
next-%.nc: state.nc velocity-%.nc advected-%.nc              ; $(call stage,JUDGE)
else ifeq ($(SCHEME),split)
next-%.nc: state.nc velocity-%.nc advected-%.nc settled-%.nc ; $(call stage,JUDGE)
else
next-%.nc: state.nc implicit-%.nc                            ; $(call stage,JUDGE)
endif

# The whole run: sf-run locks the folder, finds where the run stands, and repeats that step.
#
# CASE, OUT  the case file or the deck, and the folder for the states and summary.csv
# FROM       a state of another run to go on from, with the wells and the schedule of CASE
# OBSERVED   a table of what was measured at the wells
# SET        changes to the case, such as 'grid.refine=2 2 1; time.end=100 day'
# RANKS      how many ranks run each stage; LAUNCHER starts them, when followed by -n RANKS
# EVERY      keep only every n-th state
# REFERENCE, KEEP, RESTART, QUIET   set to 1 for the option of sf-run of that name
#
# Paths and settings reach the shell through the environment, so that Make never expands them.
literal = $(if $(filter file,$(origin $1)),$($1),$(value $1))
RUN_CASE := $(call literal,CASE)
RUN_OUT := $(call literal,OUT)
RUN_FROM := $(if $(filter environment,$(origin FROM)),,$(call literal,FROM))
RUN_OBSERVED := $(if $(filter environment,$(origin OBSERVED)),,$(call literal,OBSERVED))
RUN_SET := $(call literal,SET)
RUN_MAKEFILES := $(MAKEFILE_LIST)
unexport CASE OUT FROM OBSERVED SET stage literal switch chosen
MAKEOVERRIDES :=
switch = $(if $(filter-out 0 no,$($1)),$2)
chosen = $(if $(filter environment undefined,$(origin $1)),,"$1=$$$1")

.PHONY: simulate
simulate:
	@[ -n "$$RUN_CASE" ] && [ -n "$$RUN_OUT" ] || \
		{ echo 'usage: make -f simulate.mk CASE=FILE OUT=FOLDER [STAGE=COMMAND]...' >&2; exit 2; }
	@self=$$RUN_MAKEFILES; [ -f "$$self" ] || self=$${self##* }; \
	top=$$(cd -- "$$(dirname -- "$$self")/.." && pwd); \
	PATH=$$top/$${BUILD:-build}/bin:$${top%/share/streamfront}/bin:$$PATH; \
	set -f --; IFS=';'; for setting in $$RUN_SET; do set -- "$$@" --set "$${setting# }"; done; \
	[ -z "$$RUN_FROM" ] || set -- "$$@" --from "$$RUN_FROM"; \
	[ -z "$$RUN_OBSERVED" ] || set -- "$$@" --set "observed.file=$$RUN_OBSERVED"; \
	exec sf-run --workflow "$$self" "$$@" -o "$$RUN_OUT" -n $(or $(RANKS),1) \
		$(if $(EVERY),--every "$$EVERY") \
		$(call switch,REFERENCE,--reference) $(call switch,KEEP,--keep) \
		$(call switch,RESTART,--restart) $(call switch,QUIET,--quiet) \
		$(foreach name,PRESSURE BDM TRACE FRONTTRACK GRAVITY TPFA CONTROL LAUNCHER,$(call chosen,$(name))) \
		-- "$$RUN_CASE"
