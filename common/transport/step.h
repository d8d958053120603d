/* The advective step: what it starts from and what it gives, for both transports. */
#ifndef TRANSPORT_STEP_H
#define TRANSPORT_STEP_H

#include "fronts/flux.h"
#include "lines/flow.h"
#include "model/ledger.h"

typedef struct {
    const State *state;
    const Flow *flow;
    Flux flux;
    double length; /* s */

    /* For each account, the same on every rank. */
    Point *inlet;               /* what enters: its saturation and water fraction */
    double (*produced)[PHASES]; /* what has left, m3 */

    double *saturation;      /* the new field */
    double *saturation_rate; /* its forecast change, 1/s, or null */
} Step;

/* Collective. The flow must outlive the step. */
Step step_create(const Flow *flow, double length);
void step_free(Step *step);

/* Whether an account is a well with cross-flow: fluid enters it from some layers, mixes, and goes
 * back into others. */
bool step_mixes(const Step *step, int account);

/* Sets what the wells with cross-flow put into the rock, if they receive these volumes. Returns the
 * largest change of a water fraction. */
double step_mix(Step *step, double (*received)[PHASES]);

/* Collective. Each transport sets the saturation and the produced volumes, from the file's lines.
 */
void step_conservatively(Step *step);
void step_as_in_paper(Step *step);

/* Collective. Enters the step, which ends at `next_time`, in the ledger. */
void step_book(const Step *step, double next_time, Ledger *ledger);

#endif
