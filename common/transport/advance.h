/* The advective part of a step, by either transport, and how a file holds it. */
#ifndef TRANSPORT_ADVANCE_H
#define TRANSPORT_ADVANCE_H

#include "state/ledger.h"
#include "trace/line_store.h"

typedef struct {
    Snapshot end;
    Distribution distribution;   /* at the end, or null */
    double *concentration_parts; /* likewise */

    /* The model's reports that lie within the step, as if its flow were steady. They have no
     * capacities. */
    Snapshot *inner_reports;
    int inner_report_count;

    double *saturation_rate; /* the forecast change, 1/s, or null */
    double *mobility_factor; /* on the total mobility of that forecast, or null with it */
} Advance;

/* Collective. Moves the saturation along the lines until `next_time`, by the model's transport. The
 * pressure is that of the end, with its ghosts, and is needed only if the model is compressible. */
Advance advance_along(const State *state, const Flow *flow, const double *pressure,
                      const LineStore *store, double next_time);
void advance_free(Advance *advance);

/* Collective. The allocation by the lines alone at each of some rising times, if the flow stayed as
 * it is. The caller frees each, and the array. */
Allocation *advance_look_ahead(const State *start, const Flow *flow, const double *pressure,
                               const LineStore *store, const double *times, int count);

/* Writes the time, the saturation, the tracers, the distribution and the forecast of the end. They
 * must live until the output is closed. */
void advance_write(Output *output, const State *state, const Advance *advance);

/* The same for the inner reports, which only sf-judge reads. */
void advance_write_reports(Output *output, const State *state, const Advance *advance);

/* Collective. Reads the inner reports of a step that began at `start`: all of them, or none. */
void advance_read_reports(Advance *advance, const Input *input, const State *start);

#endif
