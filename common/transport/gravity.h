/* Water and oil passing each other in a grid of boxes, along (rho_w - rho_o) K g. */
#ifndef TRANSPORT_GRAVITY_H
#define TRANSPORT_GRAVITY_H

#include "state/state.h"

/* Collective. For a plain state, normalised. Advances a saturation field and its subcells by
 * `length` seconds. */
void gravity_step(const State *state, double length, double *saturation, Subcells *subcells);

#endif
