/* The advective step: what it starts from and what it gives, for both transports. */
#ifndef TRANSPORT_STEP_H
#define TRANSPORT_STEP_H

#include "fronts/flux.h"
#include "lines/source.h"
#include "model/ledger.h"

typedef struct {
    const State *state;
    const Flow *flow;
    const LineSource *source;
    Flux flux;
    double length, next_time; /* s */
    Ledger ledger;

    /* For each account, the same on every rank. */
    Point *inlet;               /* what enters: its saturation and water fraction */
    double (*produced)[PHASES]; /* what has left, m3 */

    double *saturation;      /* the new field */
    double *saturation_rate; /* its forecast change, 1/s, or null */
    double *mobility_factor; /* on the total mobility of that forecast, or null with it */
} Step;

/* Collective. Moves the saturation along the lines until `next_time`, by the model's transport, and
 * books what has entered and left. The flow and the lines may be freed afterward. */
Step step_take(const Flow *flow, const LineSource *source, double next_time);
void step_free(Step *step);

/* Writes the time, the saturation and the ledger. The step must live until the output is closed. */
void step_write(Output *output, const Step *step);

/* The rest is for the two transports. */

/* Whether an account is a well with cross-flow: fluid enters it from some layers, mixes, and goes
 * back into others. */
bool step_mixes(const Step *step, int account);

/* Sets what the wells with cross-flow put into the rock, if they receive these volumes. Returns the
 * largest change of a water fraction. */
double step_mix(Step *step, double (*received)[PHASES]);

/* Collective. Each transport sets the saturation and the produced volumes.
 */
void step_conservatively(Step *step);
void step_as_in_paper(Step *step);

#endif
