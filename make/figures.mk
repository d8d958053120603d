## make figures     draw the pictures of the README and the tutorials again, in docs/figures
## make figures-X   the same for X = paper, bench or field, which need SPE10 and long runs, or for
##                  surveillance, which needs OPM Flow

FIGURES ?= docs/figures
FIGURE_RUNS ?= $(BUILD)/figures

FIGURE_TARGETS := $(addprefix figures-,tutorial deck water forecast spill match surveillance \
	flood paper bench field)
.PHONY: figures $(FIGURE_TARGETS)

# The shell gets the paths from the environment, so they may hold any character.
$(FIGURE_TARGETS): export FIGURES := $(FIGURES)
$(FIGURE_TARGETS): export FIGURE_RUN = $(FIGURE_RUNS)/$(@:figures-%=%)
$(FIGURE_TARGETS): export SAMPLES := $(CURDIR)/samples
$(FIGURE_TARGETS): export PATH := $(abspath $(BUILD))/bin:$(PATH)

figures: figures-tutorial figures-deck figures-water figures-forecast figures-spill figures-match \
	figures-flood

# Runs a tutorial's own commands. What they draw as NAME.png, figures-X shows as X-NAME.png.
figures-tutorial: PAGE := docs/tutorial.md
figures-deck: PAGE := docs/tutorial-deck.md
figures-water: PAGE := docs/tutorial-water.md
figures-forecast: PAGE := docs/tutorial-forecast.md
figures-spill: PAGE := docs/tutorial-spill.md
figures-match: PAGE := docs/tutorial-match.md
figures-surveillance: PAGE := docs/tutorial-surveillance.md
figures-surveillance: PICTURES := study/[eps]*.png
figures-tutorial figures-deck figures-water figures-forecast figures-spill figures-match \
	figures-surveillance: all
	@rm -rf "$$FIGURE_RUN" && mkdir -p "$$FIGURE_RUN"
	@sed -n '/^```sh$$/,/^```$$/{/^```/!p;}' $(PAGE) >"$$FIGURE_RUN/commands"
	cd "$$FIGURE_RUN" && bash -eo pipefail commands
	@for picture in "$$FIGURE_RUN"/$(or $(PICTURES),*.png); do \
		cp "$$picture" "$$FIGURES/$(@:figures-%=%)-$${picture##*/}" || exit; done

# The tutorial's field as one fine layer, in which its two channels cross.
figures-flood: all
	sf-run samples/small-flood.ini -o "$$FIGURE_RUN" --restart --quiet --set 'grid.cells=30 20 1' \
		--set 'grid.refine=15 15 1' --set 'region lower-channel.z=0 4 m' \
		--set 'time.step=10 day' --set 'time.end=140 day'
	sf-pressure "$$FIGURE_RUN/state-0014.nc" | sf-bdm | sf-trace -o "$$FIGURE_RUN/lines.nc"
	sf-plot "$$FIGURE_RUN/lines.nc" --streamlines 80 --range 0.2,0.8 -o "$$FIGURES/flood.png" \
		--title 'A waterflood along two channels, after 140 days'

REPRODUCED = $(or $(OUT),$(BUILD)/reproduce)
figures-paper: reproduce
	cp $(REPRODUCED)/buckley-leverett/methods.png "$$FIGURES/paper-buckley-leverett.png"
	cp $(REPRODUCED)/five-spot/diagonal.png "$$FIGURES/paper-five-spot.png"
	cp $(REPRODUCED)/anisotropic/contours.png "$$FIGURES/paper-anisotropic.png"
	cp $(REPRODUCED)/spe10-layer16/saturation.png "$$FIGURES/paper-layer16.png"

figures-bench: bench-plot
	cp $(or $(OUT),$(BUILD)/bench-results)/error-against-time.png "$$FIGURES"

# The run goes on after a stop. RESTART=1 discards one that other programs have made.
figures-field: all
	sf-run samples/spe10-field.ini -o "$$FIGURE_RUN" -n $(or $(RANKS),2) $(if $(RESTART),--restart) \
		--set 'time.step=50 day'
	sf-plot "$$FIGURE_RUN" --wells -q oil_rate -q water_cut -q pressure -o "$$FIGURES/field.png" \
		--title 'SPE10, all 85 layers'
