/* The cells in which water and oil may meet within a step. Only these need lines for that step.
 * They are few early in a flood, and leave out most of an aquifer. */
/* A phase is taken to pass a cell in its mean time of flight, and to go on through every outflow,
 * however weak. The earliest arrivals are those of Dijkstra's search, and do not depend on the
 * ranks. */
#include "transport/streamlines.h"

#include "base/heap.h"
#include "base/memory.h"
#include "base/team.h"
#include "state/cell_props.h"

#include <stdlib.h>

/* Compression frees a trace of water everywhere. Up to this share of the mobile range, that makes
 * no front. */
static const double TRACE = 0.01;

typedef struct {
    const Flow *flow;
    double waves;
    double
        *time_of_flight; /* a field of the times of flight, which are 0 where the phase is mobile */
    double *leaving;     /* and of the times at which it can first leave */
    Heap heap;
} Search;

static void enter(Search *search, Cell cell, double time)
{
    if (!(time + search->time_of_flight[cell] < search->leaving[cell]))
        return;
    search->leaving[cell] = time + search->time_of_flight[cell];
    if (search->leaving[cell] < search->waves)
        heap_add(&search->heap, (HeapEntry){search->leaving[cell], cell});
}

/* Lets the phase in from the cells upstream. Returns whether one of those may be another rank's. */
static bool let_in(Search *search, Cell cell)
{
    Subface room[FACES];
    int count;
    bool on_border = false;
    const Subface *subfaces = flow_subfaces(search->flow, cell, room, &count);
    for (const Subface *f = subfaces; f < subfaces + count; f++)
        if (f->outflow < 0) {
            on_border |= search->time_of_flight[f->beyond] == INFINITY;
            if (search->leaving[f->beyond] < search->waves)
                enter(search, cell, search->leaving[f->beyond]);
        }
    return on_border;
}

static void let_out(Search *search, Cell cell)
{
    Subface room[FACES];
    int count;
    const Subface *subfaces = flow_subfaces(search->flow, cell, room, &count);
    for (const Subface *f = subfaces; f < subfaces + count; f++)
        if (f->outflow > 0)
            enter(search, f->beyond, search->leaving[cell]);
}

static bool is_mobile(const State *state, Cell cell, int phase)
{
    double range[2];
    cell_range(state, cell, range);
    return phase == WATER ? state->saturation[cell] > range[0] + TRACE * (range[1] - range[0])
                          : state->saturation[cell] < range[1];
}

/* A well gives oil only if it takes some in elsewhere. */
static bool may_give(const Flow *flow, int account, int phase)
{
    return phase == WATER || !model_account_well(flow->model, account) ||
           flow->total[account][OUTLET] > 0;
}

static Search start_search(const State *state, const Flow *flow, double waves, int phase)
{
    const Domain *domain = flow->domain;
    Search search = {flow, waves, domain_fields(domain, 1), domain_fields(domain, 1), {0}};
    for (Cell c = 0; c < domain->size; c++)
        search.time_of_flight[c] = search.leaving[c] = INFINITY;
    for (Walk w = walk_cells(domain); walk_next(&w);)
        if (flow->throughput[w.cell] > 0 && is_mobile(state, w.cell, phase))
            search.time_of_flight[w.cell] = search.leaving[w.cell] = 0;
        else if (flow->throughput[w.cell] > 0)
            search.time_of_flight[w.cell] = flow->pore_volume[w.cell] / flow->throughput[w.cell];
    for (const SourceTerm *t = flow->terms; t < flow->terms + flow->term_count; t++)
        if (t->end == INLET && may_give(flow, t->account, phase))
            enter(&search, t->cell, 0);
    return search;
}

/* A new field, which is infinite in the cells that the phase does not reach. After the first round,
 * news comes only over the borders. */
static double *spread(const State *state, const Flow *flow, double waves, int phase)
{
    const Domain *domain = flow->domain;
    Search search = start_search(state, flow, waves, phase);
    Cell *watched = allocate(domain->cells, sizeof *watched);
    int count = 0;
    for (Walk w = walk_cells(domain); walk_next(&w);)
        if (search.leaving[w.cell] > 0)
            watched[count++] = w.cell;
    for (bool again = true; again;) {
        domain_exchange(domain, search.leaving, 1);
        int kept = 0;
        for (int i = 0; i < count; i++)
            if (let_in(&search, watched[i]))
                watched[kept++] = watched[i];
        count = kept;
        again = team_total(search.heap.count) > 0 && team_size() > 1;
        while (search.heap.count > 0) {
            HeapEntry next = heap_take(&search.heap);
            if (next.key == search.leaving[next.item])
                let_out(&search, next.item);
        }
    }
    free(watched);
    free(search.heap.entry);
    free(search.time_of_flight);
    return search.leaving;
}

bool *active_region_find(const State *state, const Flow *flow, double waves)
{
    double *water = spread(state, flow, waves, WATER), *oil = spread(state, flow, waves, OIL);
    bool *active_region = allocate(flow->domain->size, sizeof *active_region);
    for (Walk w = walk_cells(flow->domain); walk_next(&w);)
        active_region[w.cell] = water[w.cell] < INFINITY && oil[w.cell] < INFINITY;
    free(water);
    free(oil);
    return active_region;
}
