/* The states that a step gives a run, once the step stands. */
#ifndef STEPPING_REPORTS_H
#define STEPPING_REPORTS_H

#include "stepping/pace.h"
#include "transport/step.h"

/* Where they go: to FOLDER/state-NUMBER.nc, and so on. Each is announced on standard output. */
typedef struct {
    const char *folder;
    long number;

    /* Starts a file with all that the step's states share, such as its pressure. */
    Output *(*create)(const char *path, const void *context, double time);
    const void *context;

    Output *open[MOST_AT_ONCE]; /* the states from `number` on */
    int open_count;
} Reports;

/* Collective. Writes the states at the stops of a step that began at `start`, with the ledger
 * `before`. Has the mean flows of `after`, the ledger of the step's end, run from the last report.
 */
void reports_write_stops(Reports *reports, const State *start, const Pace *pace,
                         const Ledger *before, const Step *step, Ledger *after);

/* Collective. Starts the next state. Some states are written together, so all that they are given
 * must live until the flush. */
Output *reports_create(Reports *reports, double time);
void reports_flush(Reports *reports);

#endif
