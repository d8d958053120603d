/* The gravity half of the split step: water and oil pass each other along (rho_w - rho_o) K g. */
#ifndef TRANSPORT_GRAVITY_H
#define TRANSPORT_GRAVITY_H

#include "model/state.h"

/* Collective. Advances a saturation field and its parts by `length` seconds. No water crosses the
 * border of the grid. Gravity is expected to go on as it has, so its change joins the forecast
 * `rate`, unless that is null. The state's permeability must have been read. */
void gravity_step(const State *state, double length, double *saturation, Parts *parts,
                  double *rate);

#endif
