/* The gravity half of the split step: water and oil pass each other along (rho_w - rho_o) K g. */
#ifndef TRANSPORT_GRAVITY_H
#define TRANSPORT_GRAVITY_H

#include "model/state.h"

/* Collective. The saturation after `length` seconds, as a new field. The state's permeability must
 * have been read. No water crosses the border of the grid. */
double *gravity_step(const State *state, double length);

#endif
