#include "state/cell_props.h"

#include "base/memory.h"
#include "io/field.h"

#include <math.h>
#include <stdlib.h>

static double *read_numbers(const State *state, const char *variable, int count)
{
    double *field = count > 0 ? field_read_optional(state->input, &state->domain, variable) : NULL;
    for (Cell c = 0; field && c < state->domain.size; c++) {
        field[c] = state->porosity[c] > 0 ? field[c] : 0;
        if (field[c] >= count || field[c] != floor(field[c]))
            fail("%s: '%s' holds %g, but the file has only %d", state->model.name, variable,
                 field[c], count);
    }
    return field;
}

static double *read_scaled(const State *state, const char *variable, int count)
{
    bool given = state->model.rock_type_count > 0 && input_has(state->input, variable);
    return given ? field_read(state->input, &state->domain, variable, count) : NULL;
}

static Ends *read_ends(const State *state)
{
    double *saturation = read_scaled(state, "end_saturation", END_POINTS);
    double *relperm = read_scaled(state, "end_relperm", PHASES * HEIGHTS);
    double *capillary = read_scaled(state, "capillary_factor", 1);
    int64_t size = state->domain.size;
    Ends *ends = saturation || relperm || capillary ? allocate(size, sizeof *ends) : NULL;
    for (Cell c = 0; ends && c < size; c++) {
        ends[c] = *curves_of(state, c).ends;
        if (state->porosity[c] == 0)
            continue;
        for (int i = 0; saturation && i < END_POINTS; i++)
            ends[c].saturation[i] = saturation[i * size + c];
        for (int i = 0; relperm && i < PHASES * HEIGHTS; i++)
            ends[c].relperm[i / HEIGHTS][i % HEIGHTS] = relperm[i * size + c];
        if (capillary)
            ends[c].capillary = capillary[c];
    }
    free(saturation);
    free(relperm);
    free(capillary);
    return ends;
}

void traits_read(State *state)
{
    const Model *model = &state->model;
    Traits *traits = &state->traits;
    traits->type = read_numbers(state, "rock_type", model->rock_type_count);
    traits->zone = read_numbers(state, "fluid_zone", model->pvt.zone_count);
    traits->region = field_read_optional(state->input, &state->domain, "fluid_region");
    traits->ends = read_ends(state);
    for (Walk w = walk_cells(&state->domain); traits->ends && walk_next(&w);)
        if (ends_fault(&traits->ends[w.cell]))
            fail("%s: cell (%d, %d, %d): %s", model->name, w.at[X] + 1, w.at[Y] + 1, w.at[Z] + 1,
                 ends_fault(&traits->ends[w.cell]));
}

void traits_free(Traits *traits)
{
    free(traits->type);
    free(traits->zone);
    free(traits->region);
    free(traits->ends);
}

static void plain_mobility(const Fluid *fluid, double saturation, Sloped mobility[PHASES])
{
    double value[PHASES], slope[PHASES];
    fluid_mobility(fluid, saturation, value, slope);
    for (int p = 0; p < PHASES; p++)
        mobility[p] = (Sloped){value[p], slope[p]};
}

void curves_mobility(const Curves *curves, double saturation, Sloped mobility[PHASES])
{
    if (!curves->type) {
        plain_mobility(curves->fluid, saturation, mobility);
        return;
    }
    rock_type_relperm(curves->type, curves->ends, saturation, mobility);
    for (int p = 0; p < PHASES; p++) {
        mobility[p].value /= curves->fluid->viscosity[p];
        mobility[p].slope /= curves->fluid->viscosity[p];
    }
}

void curves_range(const Curves *curves, double range[2])
{
    if (!curves->type) {
        fluid_mobile_range(curves->fluid, range);
        return;
    }
    range[0] = curves->ends->saturation[CRITICAL];
    range[1] = curves->ends->saturation[RESIDUAL];
}

static Sloped times(Sloped law, double factor)
{
    return (Sloped){factor * law.value, factor * law.slope};
}

static const Zone *zone_of(const State *state, Cell cell)
{
    return &state->model.pvt.zones[state->traits.zone ? (int)state->traits.zone[cell] : 0];
}

double zone_expansion(const Model *model, const Zone *zone, int phase, double pressure)
{
    const Law *shrinkage = &zone->law[LAW_SHRINKAGE + phase];
    return 1 / (law_at(&model->pvt, shrinkage, pressure).value * model->fluid.volume_factor[phase]);
}

double cell_expansion(const State *state, Cell cell, int phase, double pressure)
{
    const Model *model = &state->model;
    return model_is_compressible(model)
               ? zone_expansion(model, zone_of(state, cell), phase, pressure)
               : 1;
}

double cell_viscosity(const State *state, Cell cell, int phase, double pressure)
{
    const Model *model = &state->model;
    if (!model_is_compressible(model))
        return model->fluid.viscosity[phase];
    const Law *law = zone_of(state, cell)->law;
    return law_at(&model->pvt, &law[LAW_SHRINKAGE + phase], pressure).value /
           law_at(&model->pvt, &law[LAW_FLUIDITY + phase], pressure).value;
}

Squeeze squeeze_of(const State *state, Cell cell, double pressure)
{
    const Fluid *fluid = &state->model.fluid;
    const Pvt *pvt = &state->model.pvt;
    if (pvt->zone_count == 0)
        return (Squeeze){{{1, 0}, {1, 0}},
                         {{1, 0}, {1, 0}},
                         {{fluid->density[WATER], 0}, {fluid->density[OIL], 0}}};
    const Zone *zone = zone_of(state, cell);
    Sloped pores = law_at(pvt, &zone->law[LAW_PORES], pressure);
    Sloped passage = law_at(pvt, &zone->law[LAW_PASSAGE], pressure);
    Squeeze squeeze;
    for (int p = 0; p < PHASES; p++) {
        Sloped shrinkage = law_at(pvt, &zone->law[LAW_SHRINKAGE + p], pressure);
        Sloped fluidity = law_at(pvt, &zone->law[LAW_FLUIDITY + p], pressure);
        squeeze.capacity[p] = times(sloped_product(pores, shrinkage), fluid->volume_factor[p]);
        squeeze.fluidity[p] =
            times(sloped_product(passage, fluidity), fluid->volume_factor[p] * fluid->viscosity[p]);
        squeeze.density[p] = times(shrinkage, zone->density[p]);
    }
    return squeeze;
}

void cell_mobility(const State *state, Cell cell, double saturation, Sloped mobility[PHASES])
{
    if (state->model.rock_type_count == 0) {
        plain_mobility(&state->model.fluid, saturation, mobility);
    } else {
        Curves curves = curves_of(state, cell);
        curves_mobility(&curves, saturation, mobility);
    }
}
