/* Lines between wells whose flow is too thin for any of Pollock's lines to have found it. */
#include "trace/trace.h"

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
    Subface room[FACES];
    int count;
    const Subface *subfaces = flow_subfaces(flow, cell, room, &count);
    for (int i = 0; i < count; i++) {
        double rate = subfaces[i].outflow, beyond = rate > 0 ? distance[subfaces[i].beyond] : FAR;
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
        Subface room[FACES];
        int count;
        const Subface *subfaces = flow_subfaces(flow, cell, room, &count);
        for (int i = 0; i < count; i++) {
            Cell other = subfaces[i].beyond;
            if (subfaces[i].outflow < 0 && flow->throughput[other] > 0 && !waiting[other]) {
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
    for (const SourceTerm *t = flow->terms; t < flow->terms + flow->term_count; t++)
        if (t->account == outlet && t->end == OUTLET)
            distance[t->cell] = 0;
    do
        domain_exchange(flow->domain, distance, 1);
    while (team_total(relax_box(flow, distance)) > 0);
    return distance;
}

/* Orders source terms by distance, and then by cell. */
static double standing_of(const Flow *flow, const SourceTerm *term, const double *distance)
{
    int at[AXES];
    domain_position(flow->domain, term->cell, at);
    if (term->end != INLET || distance[term->cell] == FAR)
        return FAR;
    double whole = fmin(distance[term->cell] + cost_of(flow, term->rate), 0x1p21);
    return whole * 0x1p31 + (double)grid_index(flow->domain->grid, at);
}

void guide_lines_to(Tracker *tracker, const Flow *flow, int outlet, const bool *connected)
{
    int accounts = model_accounts(flow->model);
    double *distance = distances_to(flow, outlet), *best = allocate(accounts, sizeof *best);
    for (int account = 0; account < accounts; account++)
        best[account] = FAR;
    for (const SourceTerm *t = flow->terms; t < flow->terms + flow->term_count; t++)
        best[t->account] = fmin(best[t->account], standing_of(flow, t, distance));
    team_min(best, accounts);
    tracker_guide(tracker, distance, outlet);
    for (int t = 0; t < flow->term_count; t++) {
        int inlet = flow->terms[t].account;
        if (!connected[inlet] && best[inlet] < FAR &&
            standing_of(flow, &flow->terms[t], distance) == best[inlet]) {
            tracker_seed_source_term(tracker, t, 0, 1);
            best[inlet] = FAR;
        }
    }
    tracker_run(tracker);
    tracker_guide(tracker, NULL, 0);
    free(best);
    free(distance);
}
