/* Connection factors that are scaled to a given productivity index. */
#ifndef WELLS_PRODUCTIVITY_H
#define WELLS_PRODUCTIVITY_H

#include "wells/wells.h"

/* Collective. The model's connection factors with their scalings, in a new array. A scaling that
 * has come due follows from the state's mobilities, and goes into the journal, which keeps it from
 * then on. The wells must know their closed completions. */
double *wells_scaled_factors(Wells *wells, const State *state);

#endif
