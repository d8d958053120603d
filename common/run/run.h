/* A run of a case in a folder. Its work is done in the subfolder .work, which is the current one
 * while it runs, so the results are in "..". */
#ifndef RUN_RUN_H
#define RUN_RUN_H

#include "base/tool.h"

typedef struct {
    const char *case_file, *folder, *work, *workflow; /* absolute */
    const char *from;   /* the state of another run to go on from, absolute; or null */
    const char *shown;  /* the folder, as the user has named it */
    const char *origin; /* where the user has started it */
    Words settings;
    int ranks;
    long every; /* only the states whose numbers are multiples of this stay, and both ends */
    bool reference, keep, restart, quiet;
    bool controlled; /* it has a CONTROL stage */

    /* Set when the case has been read. */
    bool gravity, gas;
    double end; /* s */
    long first; /* the number of its first state */
} Run;

/* "streamlines", "split" if gravity follows them, or "reference". */
static inline const char *run_scheme(const Run *run)
{
    return run->reference ? "reference" : run->gravity ? "split" : "streamlines";
}

/* Takes a locked folder to the end time, or fails. */
void loop_to_end(Run *run);

#endif
