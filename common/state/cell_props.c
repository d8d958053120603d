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

static EndPoints *read_ends(const State *state)
{
    double *saturation = read_scaled(state, "end_saturation", END_POINTS);
    double *relperm = read_scaled(state, "end_relperm", PHASES * HEIGHTS);
    double *capillary = read_scaled(state, "capillary_factor", 1);
    int64_t size = state->domain.size;
    EndPoints *ends = saturation || relperm || capillary ? allocate(size, sizeof *ends) : NULL;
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

void cell_props_read(State *state)
{
    const Model *model = &state->model;
    CellProps *props = &state->props;
    props->type = read_numbers(state, "rock_type", model->rock_type_count);
    props->pvt_region = read_numbers(state, "fluid_zone", model->pvt.region_count);
    props->region = field_read_optional(state->input, &state->domain, "fluid_region");
    props->ends = read_ends(state);
    for (Walk w = walk_cells(&state->domain); props->ends && walk_next(&w);)
        if (end_points_fault(&props->ends[w.cell]))
            fail("%s: cell (%d, %d, %d): %s", model->name, w.at[X] + 1, w.at[Y] + 1, w.at[Z] + 1,
                 end_points_fault(&props->ends[w.cell]));
}

void cell_props_free(CellProps *props)
{
    free(props->type);
    free(props->pvt_region);
    free(props->region);
    free(props->ends);
}

void curves_mobility(const Curves *curves, double saturation, Dual mobility[PHASES])
{
    if (!curves->type) {
        double value[PHASES], slope[PHASES];
        fluid_mobility(curves->fluid, saturation, value, slope);
        for (int p = 0; p < PHASES; p++)
            mobility[p] = (Dual){value[p], slope[p]};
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

static Dual times(Dual law, double factor)
{
    return (Dual){factor * law.value, factor * law.slope};
}

static const PvtRegion *pvt_region_of(const State *state, Cell cell)
{
    return &state->model.pvt
                .regions[state->props.pvt_region ? (int)state->props.pvt_region[cell] : 0];
}

double pvt_region_expansion(const Model *model, const PvtRegion *pvt_region, int phase,
                            double pressure)
{
    const Law *inverse_fvf = &pvt_region->law[LAW_INVERSE_FVF + phase];
    return 1 /
           (law_at(&model->pvt, inverse_fvf, pressure).value * model->fluid.volume_factor[phase]);
}

double cell_expansion(const State *state, Cell cell, int phase, double pressure)
{
    const Model *model = &state->model;
    return model_is_compressible(model)
               ? pvt_region_expansion(model, pvt_region_of(state, cell), phase, pressure)
               : 1;
}

double cell_viscosity(const State *state, Cell cell, int phase, double pressure)
{
    const Model *model = &state->model;
    if (!model_is_compressible(model))
        return model->fluid.viscosity[phase];
    const Law *law = pvt_region_of(state, cell)->law;
    return law_at(&model->pvt, &law[LAW_INVERSE_FVF + phase], pressure).value /
           law_at(&model->pvt, &law[LAW_INVERSE_FVF_VISCOSITY + phase], pressure).value;
}

PvtFactors cell_pvt_factors(const State *state, Cell cell, double pressure)
{
    const Fluid *fluid = &state->model.fluid;
    const Pvt *pvt = &state->model.pvt;
    if (pvt->region_count == 0)
        return (PvtFactors){{{1, 0}, {1, 0}},
                            {{1, 0}, {1, 0}},
                            {{fluid->density[WATER], 0}, {fluid->density[OIL], 0}}};
    const PvtRegion *pvt_region = pvt_region_of(state, cell);
    Dual pores = law_at(pvt, &pvt_region->law[LAW_PORE_VOLUME], pressure);
    Dual passage = law_at(pvt, &pvt_region->law[LAW_TRANSMISSIBILITY], pressure);
    PvtFactors pvt_factors;
    for (int p = 0; p < PHASES; p++) {
        Dual inverse_fvf = law_at(pvt, &pvt_region->law[LAW_INVERSE_FVF + p], pressure);
        Dual mobility_multiplier =
            law_at(pvt, &pvt_region->law[LAW_INVERSE_FVF_VISCOSITY + p], pressure);
        pvt_factors.capacity[p] = times(dual_product(pores, inverse_fvf), fluid->volume_factor[p]);
        pvt_factors.mobility_multiplier[p] = times(dual_product(passage, mobility_multiplier),
                                                   fluid->volume_factor[p] * fluid->viscosity[p]);
        pvt_factors.density[p] = times(inverse_fvf, pvt_region->density[p]);
    }
    return pvt_factors;
}

void cell_mobility(const State *state, Cell cell, double saturation, Dual mobility[PHASES])
{
    Curves curves = curves_of(state, cell);
    curves_mobility(&curves, saturation, mobility);
}
