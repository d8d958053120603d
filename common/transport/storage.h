/* The part of a compressible flow that the lines leave: what comes from storage, or goes there. */
#ifndef TRANSPORT_STORAGE_H
#define TRANSPORT_STORAGE_H

#include "transport/upwind.h"

/* Collective. Moves it from the state's time until a snapshot that the lines have reached. Adds
 * what passes each account. */
void storage_advance(const State *state, const Flow *flow, const double *pressure,
                     Snapshot *snapshot, Passed *passed);

#endif
