#include "trace/guided_lines.h"

#include "base/memory.h"
#include "base/team.h"

#include <math.h>
#include <stdlib.h>

static const double FAR = 1e300;

/* A whole number, so that distances are exact. */
static double cost_of(const Flow *flow, double rate)
{
    double weakness = floor(log2(flow->largest) - log2(rate));
    return 1 + weakness * weakness;
}

/* Lowers a cell's distance through its outflows. Returns whether it fell. */
static bool relax(const Flow *flow, double *distance, Cell cell)
{
    double before = distance[cell];
    Gate room[FACES];
    int count;
    const Gate *gates = flow_gates(flow, cell, room, &count);
    for (int i = 0; i < count; i++) {
        double rate = gates[i].outflow, beyond = rate > 0 ? distance[gates[i].beyond] : FAR;
        if (beyond + 1 < distance[cell])
            distance[cell] = fmin(distance[cell], beyond + cost_of(flow, rate));
    }
    return distance[cell] < before;
}

/* Relaxes this rank's cells until none falls: first all, and then those upstream of a change. */
static bool relax_box(const Flow *flow, double *distance)
{
    const Domain *domain = flow->domain;
    Cell *ring = allocate(domain->size, sizeof *ring);
    bool *waiting = allocate(domain->size, sizeof *waiting), changed = false;
    int64_t head = 0, tail = 0;
    for (Walk w = walk_cells(domain); walk_next(&w);) {
        ring[tail++] = w.cell;
        waiting[w.cell] = true;
    }
    while (head < tail) {
        Cell cell = ring[head++ % domain->size];
        waiting[cell] = false;
        if (!relax(flow, distance, cell))
            continue;
        changed = true;
        Gate room[FACES];
        int count;
        const Gate *gates = flow_gates(flow, cell, room, &count);
        for (int i = 0; i < count; i++) {
            Cell other = gates[i].beyond;
            if (gates[i].outflow < 0 && flow->throughput[other] > 0 && !waiting[other]) {
                ring[tail++ % domain->size] = other;
                waiting[other] = true;
            }
        }
    }
    free(waiting);
    free(ring);
    return changed;
}

/* Each cell's distance to the outlet, going with the flow. */
static double *distances_to(const Flow *flow, int outlet)
{
    double *distance = domain_fields(flow->domain, 1);
    for (Cell c = 0; c < flow->domain->size; c++)
        distance[c] = FAR;
    for (const Terminal *t = flow->terminals; t < flow->terminals + flow->terminal_count; t++)
        if (t->account == outlet && t->end == OUTLET)
            distance[t->cell] = 0;
    do
        domain_exchange(flow->domain, distance, 1);
    while (team_total(relax_box(flow, distance)) > 0);
    return distance;
}

/* Orders terminals by distance, and then by cell. */
static double standing_of(const Flow *flow, const Terminal *terminal, const double *distance)
{
    int at[AXES];
    domain_position(flow->domain, terminal->cell, at);
    if (terminal->end != INLET || distance[terminal->cell] == FAR)
        return FAR;
    double whole = fmin(distance[terminal->cell] + cost_of(flow, terminal->rate), 0x1p21);
    return whole * 0x1p31 + (double)grid_index(flow->domain->grid, at);
}

void guide_lines_to(Tracer *tracer, const Flow *flow, int outlet, const bool *connected)
{
    int accounts = model_accounts(&flow->state->model);
    double *distance = distances_to(flow, outlet), *best = allocate(accounts, sizeof *best);
    for (int account = 0; account < accounts; account++)
        best[account] = FAR;
    for (const Terminal *t = flow->terminals; t < flow->terminals + flow->terminal_count; t++)
        best[t->account] = fmin(best[t->account], standing_of(flow, t, distance));
    team_min(best, accounts);
    tracer_guide(tracer, distance, outlet);
    for (int t = 0; t < flow->terminal_count; t++) {
        int inlet = flow->terminals[t].account;
        if (!connected[inlet] && best[inlet] < FAR &&
            standing_of(flow, &flow->terminals[t], distance) == best[inlet]) {
            tracer_seed_terminal(tracer, t, 0);
            best[inlet] = FAR;
        }
    }
    tracer_run(tracer);
    tracer_guide(tracer, NULL, 0);
    free(best);
    free(distance);
}
