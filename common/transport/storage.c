#include "transport/storage.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/stopwatch.h"

#include <stdlib.h>

/* The lines' terminals are some of the whole's, in the same order. */
static Terminal *terminals_left(const Flow *flow)
{
    const Flow *whole = flow->whole;
    Terminal *left = duplicate(whole->terminals, whole->terminal_count, sizeof *left);
    const Terminal *taken = flow->terminals, *end = taken + flow->terminal_count;
    for (Terminal *t = left; t < left + whole->terminal_count && taken < end; t++)
        if (t->cell == taken->cell && t->face == taken->face && t->account == taken->account &&
            t->end == taken->end)
            t->rate = greater(t->rate - taken++->rate, 0);
    return left;
}

void storage_advance(const Flow *flow, Moment *moment, Passed *passed)
{
    const char *phase = stopwatch_switch("storage");
    Terminal *terminals = terminals_left(flow);
    Upwind upwind = {.state = flow->state,
                     .pressure = flow->pressure,
                     .length = moment->time - flow->state->model.time,
                     .terminals = terminals,
                     .terminal_count = flow->whole->terminal_count};
    domain_ways(flow->domain, upwind.flux);
    for (LinkWalk l = walk_links(flow->domain); link_next(&l);)
        upwind.flux[l.way][l.place] =
            flow->whole->flux[l.way][l.place] - flow->flux[l.way][l.place];
    upwind_advance(&upwind, moment->saturation, moment->capacity, passed);
    ways_free(upwind.flux);
    free(terminals);
    stopwatch_switch(phase);
}
