#include "implicit/iterate.h"

#include "base/memory.h"
#include "base/team.h"
#include "state/contents.h"

#include <stdlib.h>

Iterate iterate_create(const Network *network, double datum)
{
    const State *state = network->state;
    const Domain *domain = &state->domain;
    Iterate iterate = {.network = network,
                       .datum = datum,
                       .floor = LOWEST_FLOOR,
                       .old_saturation = duplicate(state->saturation, domain->size, sizeof(double)),
                       .cell = {domain_fields(domain, 1),
                                duplicate(state->saturation, domain->size, sizeof(double))},
                       .old_capacity = capacity_copy(state, state->capacity),
                       .fluids = allocate(domain->size, sizeof(Fluids)),
                       .pvt_factors =
                           allocate(state->capacity ? domain->size : 1, sizeof(PvtFactors)),
                       .tied = allocate(domain->size, sizeof(bool)),
                       .source_flux = allocate(network->source_count, sizeof(double))};
    for (int u = 0; u < UNKNOWNS; u++)
        iterate.well[u] = allocate(state->model.well_count, sizeof(double));
    domain_connection_values(domain, iterate.flux);
    *iterate.pvt_factors = cell_pvt_factors(state, 0, datum);
    return iterate;
}

void iterate_free(Iterate *iterate)
{
    free(iterate->old_saturation);
    for (int u = 0; u < UNKNOWNS; u++) {
        free(iterate->cell[u]);
        free(iterate->well[u]);
    }
    free(iterate->old_capacity);
    free(iterate->fluids);
    free(iterate->pvt_factors);
    free(iterate->tied);
    connection_values_free(iterate->flux);
    free(iterate->source_flux);
}

void iterate_set_saturation(Iterate *iterate, Cell cell, double saturation)
{
    Fluids *fluids = &iterate->fluids[cell];
    Curves curves = curves_of(iterate->network->state, cell);
    iterate->cell[SATURATION][cell] = saturation;
    curves_mobility(&curves, saturation, fluids->mobility);
    fluids->capillary = curves_capillary(&curves, saturation);
    for (int p = 0; p < PHASES && iterate->old_capacity; p++) {
        fluids->mobility[p].value *= iterate->pvt_factors[cell].mobility_multiplier[p].value;
        fluids->mobility[p].slope *= iterate->pvt_factors[cell].mobility_multiplier[p].value;
    }
}

void iterate_refresh(Iterate *iterate)
{
    const State *state = iterate->network->state;
    for (int u = 0; u < UNKNOWNS; u++)
        domain_exchange(&state->domain, iterate->cell[u], 1);
    for (Cell c = 0; c < state->domain.size; c++) {
        if (state->porosity[c] == 0 &&
            iterate->fluids[c].mobility[WATER].value + iterate->fluids[c].mobility[OIL].value > 0)
            continue; /* a dead cell keeps its first fluids */
        if (iterate->old_capacity)
            iterate->pvt_factors[c] =
                cell_pvt_factors(state, c, iterate->datum + iterate->cell[PRESSURE][c]);
        iterate_set_saturation(iterate, c, iterate->cell[SATURATION][c]);
    }
}

double iterate_gain(const Iterate *iterate, Cell cell, int phase, double by[UNKNOWNS])
{
    const Network *network = iterate->network;
    Dual capacity = iterate_pvt_factors(iterate, cell)->capacity[phase];
    double pores = network->pore_volume[cell], room = pores * capacity.value,
           sign = phase == WATER ? 1 : -1;
    double old = iterate->old_saturation[cell],
           change = sign * (iterate->cell[SATURATION][cell] - old);
    old = phase == WATER ? old : 1 - old;
    by[PRESSURE] = pores * capacity.slope * (old + change);
    by[SATURATION] = sign * room;
    double old_room = iterate->old_capacity
                          ? content_room(network->state, iterate->old_capacity, cell, phase)
                          : room;
    return room * change + (room - old_room) * old;
}

double *iterate_well_rates(const Iterate *iterate)
{
    const Network *network = iterate->network;
    double *rate = allocate(network->state->model.well_count, sizeof *rate);
    for (int i = 0; i < network->source_count; i++)
        if (network->sources[i].well >= 0)
            rate[network->sources[i].well] += iterate->source_flux[i];
    team_sum(rate, network->state->model.well_count);
    return rate;
}
