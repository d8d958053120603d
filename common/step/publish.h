/* The states that an accepted step gives a run. */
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
    /* Gives the rest of a state's line, as a new string. It may be null. */
    char *(*describe)(const Input *state, Model model);
    Drafts drafts; /* to be freed at the end */

    /* If above 1, only the states whose numbers are its multiples will be kept. Most others are
     * then announced as reports, without a file. */
    double every;
    double saved_at; /* by the stopwatch, the last state that a run can go on from */
    int64_t events;  /* in the last state that was saved */
} Publisher;

/* Collective. Starts a file with the step's end, as its stages have left it. */
Output *publish_begin(const Publisher *publisher, const char *path);

/* Collective. Writes the reports within the step, moves the time stepper on, and returns the time
 * of the step's end. That state goes to `path`, or if that is null to the folder, if a report is
 * due. The mean rates of the step's ledger are changed to run from the last report. */
double publish_step(Publisher *publisher, const char *path);

#endif
