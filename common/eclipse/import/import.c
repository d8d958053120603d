/* From a deck to the state at time 0. */
#include "eclipse/import/reservoir.h"

#include "base/memory.h"
#include "base/stopwatch.h"
#include "eclipse/import/stand_ins.h"

#include <stdlib.h>

Reservoir import_read(const char *path, const ImportOptions *options)
{
    stopwatch_switch("parser");
    Reservoir reservoir = {.deck = deck_parse(path, stand_ins_mirror(path, options->settings)),
                           .model.name = format_text("%s", path),
                           .without_gas = options->without_gas};
    stand_ins_check(&reservoir.deck, options->settings);
    check_supported(&reservoir.deck, options->without_gas);
    deck_read_grid(&reservoir.deck);
    import_rock_factors(&reservoir, options->settings);
    deck_build(&reservoir.deck);
    stand_ins_remove();

    stopwatch_switch("grid");
    import_cells(&reservoir);
    if (properties_find(&reservoir.deck, "FIPNUM"))
        import_fluid_regions(&reservoir);
    import_report_times(&reservoir, options->from, options->settings);
    import_transmissibilities(&reservoir);
    import_cube_tensors(&reservoir);

    stopwatch_switch("fluids");
    import_saturation_functions(&reservoir);
    import_fluids(&reservoir);
    import_initial_state(&reservoir);
    import_pvt_regions(&reservoir);
    import_thresholds(&reservoir);
    import_tracers(&reservoir);
    import_reference_pressure(&reservoir);
    import_wells(&reservoir);
    import_aquifers(&reservoir);
    import_tables(&reservoir, options->settings);
    simplify_saturation_functions(&reservoir);
    simplify_pvt(&reservoir);

    const Model *model = &reservoir.model;
    if (model->completion_count > MOST_ROWS || model->workover_count > MOST_ROWS ||
        model->control_count > MOST_ROWS || model->dose_count > MOST_ROWS)
        fail("%s: the wells are past the limit of %d completions, or changes", path, MOST_ROWS);
    return reservoir;
}

void import_free(Reservoir *reservoir)
{
    void *arrays[] = {reservoir->active,        reservoir->porosity,
                      reservoir->pore_volume,   reservoir->depth,
                      reservoir->nncs,          reservoir->rock_type,
                      reservoir->end_relperm,   reservoir->end_saturation,
                      reservoir->pvt_region,    reservoir->capillary_factor,
                      reservoir->fluids,        reservoir->densities,
                      reservoir->pvt_table,     reservoir->gas_ratio,
                      reservoir->live_oils,     reservoir->of_aquifer,
                      reservoir->saturation,    reservoir->pressure,
                      reservoir->capacity,      reservoir->factor,
                      reservoir->concentration, reservoir->region,
                      reservoir->multipliers,   reservoir->thresholds,
                      reservoir->cube_tensor,   reservoir->whole_transmissibility,
                      reservoir->chokes.item,   reservoir->vfp_uses,
                      reservoir->fixed_faces};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    for (int a = 0; a < AXES; a++) {
        free(reservoir->permeability[a]);
        free(reservoir->transmissibility[a]);
    }
    model_free(&reservoir->model);
    library_close(&reservoir->deck);
}
