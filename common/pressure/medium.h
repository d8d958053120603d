/* What the pressure sees of the fluids in each cell, during one step. */
#ifndef PRESSURE_MEDIUM_H
#define PRESSURE_MEDIUM_H

#include "model/state.h"

/* Fields, with their ghosts filled. */
typedef struct {
    double *saturation;
    double *mobility; /* total, 1/(Pa s) */
    double *density;  /* of what flows at the start, kg/m3; null without gravity */

    /* Pa s/m3: the weight that a flow along an axis adds to the cell in the step, over that flow.
     * Null where gravity has no part along the axis. */
    double *lift[AXES];
} Medium;

/* Collective. For the step that starts at a state, which must have been read for a pressure. */
Medium medium_forecast(const State *state);

/* The same, had it been known to have this saturation, whose ghosts must be filled. */
Medium medium_revise(const Medium *forecast, const State *state, const double *saturation);

/* Without any look ahead: what a pressure stage of the user's own is taken to see. */
Medium medium_frozen(const State *state);

void medium_free(Medium *medium);

#endif
