/* Tells the tracing what the fluids ask of a step's streamlines. */
#ifndef TRANSPORT_STREAMLINES_H
#define TRANSPORT_STREAMLINES_H

#include "state/state.h"
#include "trace/bundle.h"
#include "trace/flow.h"

/* Collective. The lines of the model's transport, for a step of `step` seconds. Lines that are
 * wanted for that `step_only` may leave out the cells in which nothing can change during it. */
Bundle streamlines_for_step(const State *state, const Flow *flow, double step, bool step_only);

/* Collective. Whether water and oil may meet in each cell within the step, as a new array with the
 * layout of a field. `waves` is as far as any wave goes, as a time of flight. */
bool *active_region_find(const State *state, const Flow *flow, double waves);

#endif
