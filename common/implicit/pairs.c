/* The reference method has no lines, so its pairs come from a steady tracer of each source in the
 * total flux. A cell mixes all that enters it, so they are blunter than those of lines. */
#include "implicit/iterate.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "solvers/bicgstab.h"

#include <math.h>
#include <stdlib.h>

/* The solver's tolerance, of a cell's flow; and the share of an outlet's flow that makes a pair. */
static const double TOLERANCE = 1e-8, SLIGHT = 1e-6;

/* Each cell's row says that its flow has the mean tracer of all that enters, storage included. */
static void set_rows(const Iterate *iterate, UpwindSystem *system, double noise, double *tolerance)
{
    const Network *network = iterate->network;
    for (const Cell *c = system->order; c < system->order + system->count; c++) {
        double passing[LINE_ENDS] = {0};
        for (int k = network->adjacency.first[*c]; k < network->adjacency.first[*c + 1]; k++) {
            double outflow = neighbour_outflow(&network->adjacency.neighbour[k], iterate->flux);
            system->entry[k] = outflow < -noise ? outflow : 0;
            passing[outflow > 0] += fabs(outflow);
        }
        for (int i = network->first_source[*c]; i < network->first_source[*c + 1]; i++)
            passing[iterate->source_flux[i] < 0] += fabs(iterate->source_flux[i]);
        system->diagonal[*c] = greater(passing[INLET], passing[OUTLET]) + noise;
        tolerance[*c] = TOLERANCE * system->diagonal[*c] + noise;
    }
}

static void add_outflow(const Iterate *iterate, int source, double share, double *water,
                        double *oil)
{
    double flux = iterate->source_flux[source], volume = -iterate->step * flux * share;
    double wet = volume * source_share(iterate, &iterate->network->sources[source], flux).value;
    *water += wet;
    *oil += volume - wet;
}

/* Solves for the tracer of one source account, and books what it drives out of each outlet. `left`
 * is the share of each outlet that is not yet allocated. Returns the volume over all ranks. */
static double trace_source(const Iterate *iterate, const UpwindSystem *system,
                           const double *tolerance, int source, double *left, Allocation *pairs)
{
    const Network *network = iterate->network;
    double *right = domain_fields(system->domain, 2), *tracer = right + system->domain->size,
           driven = 0;
    for (int i = 0; i < network->source_count; i++)
        if (network->sources[i].account == source)
            right[network->sources[i].cell] += greater(iterate->source_flux[i], 0);
    if (!bicgstab_solve(system, right, tolerance, tracer))
        note_once("warning: %s: the solve for the pairs of wells has not converged",
                  network->state->model.name);
    for (int i = 0; i < network->source_count; i++) {
        double share = lesser(tracer[network->sources[i].cell], left[i]);
        if (!(share > SLIGHT))
            continue;
        double *pair = allocation_pair(pairs, source, network->sources[i].account)->volume,
               volume = -iterate->step * iterate->source_flux[i] * share;
        add_outflow(iterate, i, share, &pair[WATER_PRODUCED], &pair[OIL_PRODUCED]);
        pair[WATER_INJECTED] += volume;
        driven += volume;
        left[i] -= share;
    }
    free(right);
    team_sum(&driven, 1);
    return driven;
}

void pairs_book(const Iterate *iterate, double noise, Allocation *pairs, Passed *stored)
{
    const Network *network = iterate->network;
    const Domain *domain = &network->state->domain;
    int accounts = model_accounts(&network->state->model);
    UpwindSystem system = {.domain = domain,
                           .adjacency = &network->adjacency,
                           .diagonal = domain_fields(domain, 2),
                           .entry =
                               allocate(network->adjacency.first[domain->size], sizeof(double))};
    Cell *order = cells_in_flow_order(domain, &network->adjacency, iterate->flux,
                                      network->pore_volume, &system.count);
    double *tolerance = system.diagonal + domain->size;
    system.order = order;
    set_rows(iterate, &system, noise, tolerance);
    double *given = allocate(accounts, sizeof *given),
           *left = allocate(network->source_count, sizeof *left);
    for (int i = 0; i < network->source_count; i++) {
        given[network->sources[i].account] +=
            iterate->source_flux[i] > noise ? iterate->step * iterate->source_flux[i] : 0;
        left[i] = iterate->source_flux[i] < -noise;
    }
    team_sum(given, accounts);
    for (int source = 0; source < accounts; source++) {
        double kept = given[source] > 0 ? given[source] - trace_source(iterate, &system, tolerance,
                                                                       source, left, pairs)
                                        : 0;
        if (iterate->old_capacity && team_rank() == 0)
            stored[source][INLET][WATER] += greater(kept, 0);
    }
    for (int i = 0; i < network->source_count && iterate->old_capacity; i++) {
        double *out = stored[network->sources[i].account][OUTLET];
        add_outflow(iterate, i, left[i], &out[WATER], &out[OIL]);
    }
    free(left);
    free(given);
    free(order);
    free(system.entry);
    free(system.diagonal);
}
