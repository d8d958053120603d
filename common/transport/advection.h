/* What both transports start from and fill in. */
#ifndef TRANSPORT_ADVECTION_H
#define TRANSPORT_ADVECTION_H

#include "trace/line_store.h"
#include "transport/feeds.h"
#include "transport/flux_classes.h"
#include "transport/upwind.h"

typedef double Phases[PHASES];

typedef struct {
    const State *state; /* the normalised one */
    const State *real;
    const Flow *flow;
    const double *pressure; /* at the end, with its ghosts, if the model is compressible */
    const LineStore *store;
    FluxClasses classes;
    const double *mobile; /* the normalised mobile range */
    const double *dry;    /* a field of the normalised saturation without water, or null for 0 */
    double length;        /* s */
    Point *inlet; /* what enters through each account: its water fraction, and its saturation in the
                     first class */
    Feeds feeds;  /* {0} unless tracers are carried */

    /* The reports within the step, and last its end. A transport changes their saturations, which
     * start as the state's, and adds up what has been produced by then, in m3. It may add this
     * rank's lines to their allocations, with all their fluid counted as water injected. */
    Snapshot *snapshots;
    int count;
    Phases *produced; /* for each snapshot and account, the same on every rank */

    /* If the transport gives them: the distribution at the end, and the forecast. */
    Distribution distribution;
    double *concentration_parts, *saturation_rate, *mobility_factor;
} Advection;

/* Collective. For the step until `next_time`. */
Advection advection_create(const Normalised *normalised, const Flow *flow, const double *pressure,
                           const LineStore *store, double next_time);

static inline double advection_elapsed(const Advection *advection, int snapshot)
{
    return advection->snapshots[snapshot].time - advection->state->model.time;
}

static inline Phases *advection_produced(const Advection *advection, int snapshot)
{
    return advection->produced + (int64_t)snapshot * model_accounts(&advection->state->model);
}

/* Whether an account is a well with cross-flow: fluid enters it from some layers, mixes, and goes
 * back into others. */
bool advection_mixes(const Advection *advection, int account);

/* Sets what the wells with cross-flow put into the rock, if they receive these volumes in the whole
 * step. Returns the largest change of a water fraction. */
double advection_mix(Advection *advection, Phases *received);

/* Collective. The transport that conserves water and makes a forecast, and that of the paper. */
void advect_conservatively(Advection *advection);
void advect_as_in_paper(Advection *advection);

/* Collective. Moves the part of a compressible flow that comes from storage, or goes there, from
 * the state's time until the end, which the lines have reached. Adds what passes each account. */
void storage_advance(const Advection *advection, Snapshot *snapshot, Passed *passed);

#endif
