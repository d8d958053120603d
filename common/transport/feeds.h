/* The concentrations of what the accounts put into the rock. Each is its dose, unless it is a bore
 * with cross-flow, which mixes all the water that it gets in a step. */
#ifndef TRANSPORT_FEEDS_H
#define TRANSPORT_FEEDS_H

#include "state/tracers.h"
#include "trace/flow.h"

/* A concentration is the dose times `dosed`, plus `mixed`. The first two arrays have a number for
 * each account, and the others one for each of its tracers. */
typedef struct {
    const Model *model;
    double *dosed;

    /* The lines and storage mix apart, and each may give more than it gets. This share of that is
     * from the surface. The rest is from the other, at the concentration around the bore. */
    double *fresh, *around;
    double *mixed;
} Feeds;

/* Collective. The flow may be null, if it is not split. */
Feeds feeds_create(const State *state, const Flow *flow);
void feeds_free(Feeds *feeds);

/* Mixes a bore that gives and gets these volumes of water, and gets the amounts in the slots
 * `moved`, or none. Returns the largest change of a concentration, as a share of itself. */
double feeds_mix(const Feeds *feeds, int account, const double water[LINE_ENDS],
                 const double *moved);

static inline double feed_of(const Feeds *feeds, int tracer, int account, double dose)
{
    return dose * feeds->dosed[account] +
           feeds->mixed[(int64_t)account * feeds->model->tracer_count + tracer];
}

#endif
