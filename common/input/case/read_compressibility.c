/* The laws of the pressure, and the pressure at time 0. */
#include "base/memory.h"
#include "input/case/sections.h"

static Law slight_law(Pvt *pvt, double value, double compressibility, double pressure)
{
    Law law = pvt_add_law(pvt, &(Knot){0, value}, 1);
    law.compressibility = compressibility;
    law.pressure = pressure;
    return law;
}

/* Volumes at the reference pressure stand for those at the surface, and viscosities are constant.
 */
static void add_pvt_region(Model *model, const double fluids[PHASES], double rock, double reference)
{
    Pvt *pvt = &model->pvt;
    PvtRegion *pvt_region = pvt->regions = allocate(1, sizeof *pvt_region);
    pvt->region_count = 1;
    for (int p = 0; p < PHASES; p++) {
        pvt_region->law[LAW_INVERSE_FVF + p] = slight_law(pvt, 1, fluids[p], reference);
        pvt_region->law[LAW_INVERSE_FVF_VISCOSITY + p] =
            slight_law(pvt, 1 / model->fluid.viscosity[p], fluids[p], reference);
        pvt_region->density[p] = model->fluid.density[p];
    }
    pvt_region->law[LAW_PORE_VOLUME] = slight_law(pvt, 1, rock, reference);
    pvt_region->law[LAW_TRANSMISSIBILITY] = slight_law(pvt, 1, 0, reference);
}

void read_compressibility(const Ini *ini, Case *setup)
{
    const Section *fluid = ini_next(ini, "fluid", NULL), *initial = ini_next(ini, "initial", NULL);
    const Entry *entries[] = {
        section_find(fluid, "water_compressibility"), section_find(fluid, "oil_compressibility"),
        find_either(ini_next(ini, "rock", NULL), "compressibility", "specific_storage")};
    const Entry *pressure = find_either(initial, "pressure", "head"),
                *depth = section_find(initial, "depth"),
                *reference = section_find(fluid, "reference_pressure"), *cause = NULL;
    double compressibility[COUNT_OF(entries)];
    for (int i = COUNT_OF(entries) - 1; i >= 0; i--) {
        compressibility[i] = entries[i] && entries[i]->key->quantity == SPECIFIC_STORAGE
                                 ? storage_compressibility(ini, entries[i], setup)
                                 : value_number(entries[i], 0);
        cause = compressibility[i] > 0 ? entries[i] : cause;
    }
    if (!cause) {
        const Entry *idle[] = {pressure, depth, reference};
        for (int i = 0; i < COUNT_OF(idle); i++)
            if (idle[i])
                note("%s: warning: %s is not used, since nothing is compressible", idle[i]->place,
                     idle[i]->key->name);
        return;
    }
    if (!pressure)
        entry_fail(cause, "needs the key '%s' in [initial]",
                   fluid_is_water_alone(&setup->model.fluid) ? "head" : "pressure");
    setup->pressure = value_number(pressure, 0) * hydraulic_factor(pressure, &setup->model.fluid);
    setup->depth = value_number(depth, 0);
    add_pvt_region(&setup->model, compressibility, compressibility[PHASES],
                   value_number(reference, setup->pressure));
}
