/* The velocity of a stored pressure, whichever release has solved for it. */
#ifndef STEP_OLD_PRESSURE_H
#define STEP_OLD_PRESSURE_H

#include "pressure/solution.h"

/* Whether a pressure file is one of an earlier release. */
bool pressure_is_old(const State *state);

/* Collective. Projects such a pressure by the scheme that has made it, under which alone its cells
 * balance. The solution must have its coefficients, its pressure and its completions' rates. */
Velocity velocity_of_old_pressure(const State *state, const Solution *solution);

#endif
