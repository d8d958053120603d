/* The part of a compressible flow that the lines leave: what comes from storage, or goes there. */
#include "transport/advection.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/stopwatch.h"

#include <stdlib.h>

/* The lines' source terms are some of the whole's, in the same order. */
static SourceTerm *source_terms_left(const Flow *flow)
{
    const Flow *whole = flow->whole;
    SourceTerm *left = duplicate(whole->terms, whole->term_count, sizeof *left);
    const SourceTerm *taken = flow->terms, *end = taken + flow->term_count;
    for (SourceTerm *t = left; t < left + whole->term_count && taken < end; t++)
        if (t->cell == taken->cell && t->face == taken->face && t->account == taken->account &&
            t->end == taken->end)
            t->rate = greater(t->rate - taken++->rate, 0);
    return left;
}

void storage_advance(const Advection *advection, Snapshot *snapshot, Passed *passed)
{
    const Flow *flow = advection->flow;
    const char *phase = stopwatch_switch("storage");
    SourceTerm *terms = source_terms_left(flow);
    Upwind upwind = {.state = advection->real,
                     .pressure = advection->pressure,
                     .length = snapshot->time - flow->model->time,
                     .terms = terms,
                     .feeds = &advection->feeds,
                     .term_count = flow->whole->term_count};
    domain_connection_values(flow->domain, upwind.flux);
    for (ConnectionWalk l = walk_connections(flow->domain); connection_next(&l);)
        upwind.flux[l.family][l.place] =
            flow->whole->flux[l.family][l.place] - flow->flux[l.family][l.place];
    upwind_advance(&upwind, snapshot, passed);
    connection_values_free(upwind.flux);
    free(terms);
    stopwatch_switch(phase);
}
