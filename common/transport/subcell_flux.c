#include "transport/subcell_flux.h"

#include "base/memory.h"
#include "fronts/flux_functions.h"
#include "state/cell_props.h"

#include <string.h>

static void share_flux(const Subgrid *subgrid, const double *mobility, Borders borders)
{
    for (int a = 0; a < AXES; a++) {
        double layer[MOST_SIDE] = {0}, all = 0, below = 0;
        for (int p = 0; p < subgrid->count && subgrid->stride[a]; p++) {
            layer[subgrid->layer[a][p]] += mobility[p];
            all += mobility[p];
        }
        for (int k = 0; k + 1 < subgrid->side && all > 0; k++)
            borders[a] |= (uint32_t)(WHOLE_FLUX * (below += layer[k]) / all + 0.5)
                          << BORDER_BITS * k;
    }
}

static void set_mobilities(const State *state, const FluxFunction *resistance, Cell cell,
                           double *mobility)
{
    Curves curves = curves_of(state, cell);
    for (int p = 0; p < state->subcells.subgrid.count; p++) {
        double saturation = subcells_saturation(&state->subcells, &state->domain, cell, p);
        Dual phase[PHASES];
        if (curves.type)
            curves_mobility(&curves, saturation, phase);
        mobility[p] = curves.type ? phase[WATER].value + phase[OIL].value
                                  : 1 / flux_at(resistance, saturation).value;
    }
}

Borders *borders_find(const State *state)
{
    const Domain *domain = &state->domain;
    const Subcells *subcells = &state->subcells;
    Subgrid subgrid = model_subgrid(&state->model);
    FluxFunction resistance = resistance_curve(&state->model.fluid);
    Borders *borders = allocate(domain->size, sizeof *borders), even = {0};
    double mobility[MOST_SUBCELLS];
    for (int p = 0; p < MOST_SUBCELLS; p++)
        mobility[p] = 1;
    share_flux(&subgrid, mobility, even);
    for (Walk w = walk_cells(domain); walk_next(&w);) {
        if (subcells_are_level(subcells, domain, w.cell)) {
            memcpy(borders[w.cell], even, sizeof even);
            continue;
        }
        set_mobilities(state, &resistance, w.cell, mobility);
        share_flux(&subgrid, mobility, borders[w.cell]);
    }
    return borders;
}
