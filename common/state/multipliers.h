/* Transmissibility multipliers that take effect during a run, such as a fault that seals at a date.
 * A state keeps the transmissibilities of time 0 and the list of multipliers by rising time. */
#ifndef STATE_MULTIPLIERS_H
#define STATE_MULTIPLIERS_H

#include "state/state.h"

/* Multiplies the state's transmissibilities by all that is due at `time` and not yet applied. The
 * order is always that of the list, so the bits do not depend on when the run was started. */
void multipliers_apply(State *state, double time);

#endif
