/* The exact state of a one-dimensional flood. */
#ifndef EXACT_EXACT_H
#define EXACT_EXACT_H

#include "exact/core_flood.h"
#include "state/ledger.h"

/* Takes a state from time 0 to `time`, with each cell's exact mean saturation, and returns the
 * ledger that a run in steps of the case's length would have if it made no error. */
Ledger exact_advance(State *state, const CoreFlood *flood, double time);

#endif
