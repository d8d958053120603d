/* The tracers follow the water of each converged substep. */
#include "implicit/darcy.h"

#include "base/memory.h"
#include "transport/tracer_upwind.h"

#include <math.h>

void iterate_move_tracers(const Iterate *iterate, double time, Snapshot *end)
{
    const Network *network = iterate->network;
    const State *state = network->state;
    double *water = water_held(state, iterate->old_saturation, iterate->old_capacity);
    SourceTerm *terms = allocate(network->source_count, sizeof *terms);
    WaterMoved flow = {state,
                       time,
                       iterate->step,
                       .decays = true,
                       .water = water,
                       .terms = terms,
                       .term_count = network->source_count};
    domain_connection_values(&state->domain, flow.volume);
    for (ConnectionWalk l = walk_connections(&state->domain); connection_next(&l);)
        if (network->connections.transmissibility[l.family][l.place] > 0)
            flow.volume[l.family][l.place] =
                iterate->step *
                darcy_connection(iterate, l.family, l.place, l.cell, MOBILITY_UPWIND)
                    .rate[OF_WATER];
    for (int i = 0; i < network->source_count; i++) {
        const SourceLaw *source = &network->sources[i];
        double flux = iterate->source_flux[i];
        terms[i] =
            (SourceTerm){source->cell, NO_FACE, source->account, flux > 0 ? INLET : OUTLET,
                         iterate->step * fabs(flux) * source_share(iterate, source, flux).value};
    }
    Feeds feeds = feeds_create(state, NULL);
    tracers_upwind(&flow, &feeds, end->concentration, end->tracer_moved);
    feeds_free(&feeds);
    connection_values_free(flow.volume);
    free(terms);
    free(water);
}
