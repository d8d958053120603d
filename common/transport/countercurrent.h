/* The second half of the split step: water and oil pass each other, by gravity and capillary
 * pressure. In a plain state fronts are tracked along the grid's lines. Any other takes an implicit
 * upwind step. */
#ifndef TRANSPORT_COUNTERCURRENT_H
#define TRANSPORT_COUNTERCURRENT_H

#include "state/ledger.h"

/* Collective. Advances a moment's saturation and capacities, and the parts, by `length` seconds. No
 * water crosses the border of the grid. It is expected to go on as it has, so its change joins the
 * forecast `rate`, unless that is null. The state's permeability must have been read. The pressure,
 * with its ghosts, is needed if the model is compressible. */
void counterflow_step(const State *state, const double *pressure, double length, Moment *moment,
                      Parts *parts, double *rate);

#endif
