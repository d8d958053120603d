/* The advective step, by either transport, and how a file holds it. */
#ifndef TRANSPORT_STEP_H
#define TRANSPORT_STEP_H

#include "lines/source.h"
#include "model/ledger.h"

typedef struct {
    Moment end;
    Parts parts;   /* at the end, or null */
    Moment *stops; /* those of the model's that lie within the step */
    int stop_count;
    double *saturation_rate; /* the forecast change, 1/s, or null */
    double *mobility_factor; /* on the total mobility of that forecast, or null with it */
    double *oil_factor;      /* as in the carry; whoever knows the wells sets it */
} Step;

/* Collective. Moves the saturation along the lines until `next_time`, by the model's transport. */
Step step_take(const Flow *flow, const LineSource *source, double next_time);
void step_free(Step *step);

/* Collective. Gives the stops their parts of what gravity has done to the end, which was
 * `advected`. */
void step_settle_stops(Step *step, const State *start, const Moment *advected);

/* Collective. What the lines alone would drive by each of some rising times, if the flow stayed as
 * it is. The caller frees each, and the array. */
Drives *step_look_ahead(const Flow *flow, const LineSource *source, const double *times, int count);

/* Collective. Warns if the state is the first half of a step with gravity. */
void step_check_start(const State *state);

/* Writes the time, the saturation, the parts and the forecast of the end. The step must live until
 * the output is closed. */
void step_write(Output *output, const State *state, const Step *step);

/* The same for the stops, which only sf-judge reads. Those of a compressible model are left out. */
void step_write_stops(Output *output, const State *state, const Step *step);

/* Collective. Reads the stops of a step that began at `start`: all that it asked for, or none. */
void step_read_stops(Step *step, const Input *input, const State *start);

#endif
