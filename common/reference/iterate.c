#include "reference/iterate.h"

#include "base/memory.h"
#include "base/team.h"

#include <stdlib.h>

Iterate iterate_create(const Network *network, double datum)
{
    const State *state = network->state;
    const Domain *domain = &state->domain;
    Iterate iterate = {.network = network,
                       .datum = datum,
                       .old_saturation = duplicate(state->saturation, domain->size, sizeof(double)),
                       .cell = {domain_fields(domain, 1),
                                duplicate(state->saturation, domain->size, sizeof(double))},
                       .mobility = allocate(domain->size, sizeof(Mobility)),
                       .tied = allocate(domain->size, sizeof(bool)),
                       .port_flux = allocate(network->port_count, sizeof(double))};
    for (int u = 0; u < UNKNOWNS; u++)
        iterate.well[u] = allocate(state->model.well_count, sizeof(double));
    for (int a = 0; a < AXES; a++)
        iterate.flux[a] = domain_fields(domain, 1);
    return iterate;
}

void iterate_free(Iterate *iterate)
{
    free(iterate->old_saturation);
    for (int u = 0; u < UNKNOWNS; u++) {
        free(iterate->cell[u]);
        free(iterate->well[u]);
    }
    free(iterate->mobility);
    free(iterate->tied);
    for (int a = 0; a < AXES; a++)
        free(iterate->flux[a]);
    free(iterate->port_flux);
}

void iterate_refresh(Iterate *iterate)
{
    const Domain *domain = &iterate->network->state->domain;
    for (int u = 0; u < UNKNOWNS; u++)
        domain_exchange(domain, iterate->cell[u], 1);
    for (Cell c = 0; c < domain->size; c++)
        iterate_set_saturation(iterate, c, iterate->cell[SATURATION][c]);
}

double *iterate_well_rates(const Iterate *iterate)
{
    const Network *network = iterate->network;
    double *rate = allocate(network->state->model.well_count, sizeof *rate);
    for (int i = 0; i < network->port_count; i++)
        if (network->ports[i].well >= 0)
            rate[network->ports[i].well] += iterate->port_flux[i];
    team_sum(rate, network->state->model.well_count);
    return rate;
}
