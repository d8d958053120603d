/* The states that a step gives a run, once it stands. */
#ifndef STEP_PUBLISH_H
#define STEP_PUBLISH_H

#include "step/step.h"

/* They go to FOLDER/state-NUMBER.nc, and so on. Each is announced on standard output. */
typedef struct {
    Step *step;
    const Input *parent;  /* the step's end, or in a series the state that it began from */
    const Stage *control; /* acts at each report of a series, as sf-run's CONTROL does; or null */
    const char *folder;
    long number;
    char *(*describe)(
        const Input *state); /* gives the rest of its line, as a new string; or null */
    Drafts drafts;           /* to be freed at the end */

} Publisher;

/* Collective. Starts a file with the step's end, as its rows have left it. */
Output *publish_begin(const Publisher *publisher, const char *path);

/* Collective. Writes the reports within the step, and moves the pace on. The end goes to `path`, or
 * if that is null to the folder, if it is due. Has the mean flows of the step's ledger run from the
 * last report, and returns its time. */
double publish_step(Publisher *publisher, const char *path);

#endif
