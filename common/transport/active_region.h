/* The cells in which water and oil may meet within a step. Only these need lines for that step.
 * They are few early in a flood, and leave out most of an aquifer. */
#ifndef TRANSPORT_ACTIVE_REGION_H
#define TRANSPORT_ACTIVE_REGION_H

#include "state/state.h"
#include "trace/flow.h"

/* Collective. A new array with the layout of a field. `waves` is as far as any wave goes, as a time
 * of flight. */
bool *active_region_find(const State *state, const Flow *flow, double waves);

#endif
