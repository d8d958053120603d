#include "state/contents.h"

#include "base/memory.h"
#include "state/cell_props.h"

#include <stdlib.h>

double *capacity_at(const State *state, const double *pressure)
{
    const Domain *domain = &state->domain;
    double *capacity = domain_fields(domain, PHASES);
    for (Walk w = walk_cells(domain); walk_next(&w);) {
        PvtFactors pvt_factors = cell_pvt_factors(state, w.cell, pressure[w.cell]);
        for (int64_t p = 0; p < PHASES; p++)
            capacity[p * domain->size + w.cell] = state->pore_volume[w.cell] *
                                                  pvt_factors.capacity[p].value /
                                                  state->model.fluid.volume_factor[p];
    }
    domain_exchange(domain, capacity, PHASES);
    return capacity;
}

double *capacity_read(const State *state)
{
    const Domain *domain = &state->domain;
    if (!input_has(state->input, "capacity")) {
        double *pressure = field_read(state->input, domain, "pressure", 1);
        double *capacity = capacity_at(state, pressure);
        free(pressure);
        return capacity;
    }
    double *capacity = field_read(state->input, domain, "capacity", PHASES);
    for (Walk w = walk_cells(domain); walk_next(&w);)
        for (int64_t p = 0; p < PHASES; p++)
            if (state->porosity[w.cell] == 0)
                capacity[p * domain->size + w.cell] = 0;
            else if (capacity[p * domain->size + w.cell] == 0)
                fail("%s: 'capacity' is 0 in the active cell (%d, %d, %d)", state->model.name,
                     w.at[X] + 1, w.at[Y] + 1, w.at[Z] + 1);
    return capacity;
}

double *capacity_copy(const State *state, const double *capacity)
{
    return capacity ? duplicate(capacity, (int64_t)PHASES * state->domain.size, sizeof *capacity)
                    : NULL;
}

void capacity_write(Output *output, const State *state, const double *capacity)
{
    if (capacity)
        field_write(output, &state->domain, "capacity", capacity, PHASES);
}
