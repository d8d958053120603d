/* The one loop that finds the wells' modes, for every solver.
 *
 * Whether a well is on its rate or on its pressure limit, and which completions flow the wrong way,
 * is known only after a solve. So the solve is repeated until no well breaks its control. */
#ifndef WELLS_SWITCHING_H
#define WELLS_SWITCHING_H

#include "wells/wells.h"

typedef struct {
    /* Solves under the wells' present modes, and sets their rates and pressures. Returns null, or
     * the reason for failure. */
    const char *(*solve)(void *context, int round);

    /* Updates the heads of segmented wells, and returns whether any has moved. It is null for a
     * rough solve, which also closes no well. */
    bool (*update_heads)(void *context);
    void *context;

    /* The cells' pressures after a solve, as offsets from the datum. With null, no completion is
     * blocked or opened, and the controls stay as their groups and tubings have left them. */
    const double *pressure;
    double datum;
    int most_repeats;
} WellSolver;

/* Collective. Returns null once the modes have settled, or else the reason for failure. */
const char *wells_settle(Wells *wells, const Model *model, const WellSolver *solver);

/* Collective. Blocks the perforations of wells without cross-flow that would flow the wrong way at
 * these pressures, and opens the others. Returns whether any has changed. */
bool wells_block(Wells *wells, const Model *model, const double *pressure, double datum);

#endif
