/* The second half of the split step: counter-current flow, by gravity and capillary pressure. In a
 * plain state fronts are tracked along the grid's lines. Any other takes an implicit upwind
 * step. */
#ifndef TRANSPORT_COUNTERCURRENT_H
#define TRANSPORT_COUNTERCURRENT_H

#include "state/ledger.h"
#include "state/state.h"

/* Collective. Advances a snapshot's saturation, capacities and tracers, and the distribution, by
 * `length` seconds. No water crosses the border of the grid. It is expected to go on as it has, so
 * its change joins the forecast `rate`, unless that is null. The state's permeability must have
 * been read. The pressure, with its ghosts, is needed if the model is compressible. */
void countercurrent_step(const State *state, const double *pressure, double length,
                         Snapshot *snapshot, Distribution *distribution, double *rate);

/* Collective. The tracking of fronts in a plain state, normalised. Advances a saturation field and
 * its distribution by `length` seconds. Adds the water that passes each face, unless those arrays
 * are null. */
void gravity_step(const State *state, double length, double *saturation, Distribution *distribution,
                  double *const passed[FAMILIES]);

#endif
