# The figures of reproduce.mk. Each is OUT/CASE/NAME.png, and needs only the runs that it shows.

buckley-leverett_FIGURES := methods fronts
five-spot_FIGURES := saturation contours diagonal
anisotropic_FIGURES := permeability saturation contours
spe10-layer16_FIGURES := permeability porosity saturation contours-paper contours-ours contours-tpfa
spe10-3d_FIGURES := permeability porosity pressure saturation
figures = $(patsubst %,$(OUT)/$1/%.png,$($1_FIGURES))

# $(call draw,OPTIONS[,STATE]): draws a state, the last by default, of each run that is needed.
runs_needed = $(patsubst $(OUT)/%/finished,%,$(filter %/finished,$^))
label = $($(call method_of,$1)_LABEL), $(if $(filter spe10-%,$1),refined )$(call grid_of,$1)
draw = @sf-plot $(foreach run,$(runs_needed),$(OUT)/$(run)/$(or $2,last.nc) \
	--label '$(call label,$(run))') $1 -o $@
runs = $(call finished,$(call $1,$2,$3))
on_coarsest = $(call on_grids,$1,$2,$(firstword $($1_GRIDS)))
COMMA := ,

AT := $(OUT)/buckley-leverett
EXACT := $(AT)/exact.nc --label exact --profile x

$(AT)/methods.png: $(call runs,on_coarsest,buckley-leverett,backward paper ours) $(AT)/exact.nc
	$(call draw,$(EXACT) --title 'Buckley-Leverett at 1e7 s')

$(AT)/fronts.png: $(call runs,on_all,buckley-leverett,paper ours) $(AT)/exact.nc
	$(call draw,$(EXACT) --x-range 56$(COMMA)65 --title 'The front on each grid')

AT := $(OUT)/five-spot

$(AT)/saturation.png: $(call runs,on_finest,five-spot,paper ours tpfa)
	$(call draw,--title 'The five-spot at 8e7 s')

$(AT)/contours.png: $(call finished,$(five-spot_RUNS))
	$(call draw,--contours 1e-5 --title 'Saturation 1e-5 at 8e7 s')

$(AT)/diagonal.png: $(call finished,$(five-spot_RUNS))
	$(call draw,--profile 0$(COMMA)100:100$(COMMA)0 --title 'From inlet to outlet at 8e7 s')

AT := $(OUT)/anisotropic

$(AT)/permeability.png: $(call runs,on_coarsest,anisotropic,ours)
	$(call draw,--field permeability_xx --title 'The four bands')

$(AT)/saturation.png: $(call finished,$(anisotropic_RUNS))
	$(call draw,--title 'Anisotropic rock at 2800 s')

$(AT)/contours.png: $(call finished,$(anisotropic_RUNS))
	$(call draw,--contours 0.4 --title 'The front at 2800 s')

AT := $(OUT)/spe10-layer16

$(AT)/saturation.png: $(call finished,$(spe10-layer16_RUNS))
	$(call draw,--columns 3 --title 'Layer 16 at 1.3e8 s',state-0013.nc)

$(AT)/contours-%.png: $$(call runs,on_all,spe10-layer16,$$*)
	$(call draw,--contours 1e-5 --title 'Saturation 1e-5 at 1.5e8 s')

AT := $(OUT)/spe10-3d

$(AT)/pressure.png: $(call runs,on_finest,spe10-3d,ours)
	$(call draw,--field pressure --title 'The pressure of the first step',state-0001.nc)

$(AT)/saturation.png: $(call finished,$(spe10-3d_RUNS))
	$(call draw,--slice z=1 --slice z=68 --title 'SPE10 at 240 days',state-0024.nc)

$(OUT)/spe10-%/permeability.png: $$(call runs,on_coarsest,spe10-$$*,ours)
	$(call draw,--field permeability_xx --title Permeability)

$(OUT)/spe10-%/porosity.png: $$(call runs,on_coarsest,spe10-$$*,ours)
	$(call draw,--field porosity --title Porosity)
