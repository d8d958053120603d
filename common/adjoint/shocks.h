/* The fractional flow and the mobility, as the sensitivities see them.
 *
 * A cell that a front is passing holds two saturations: that which it started with, and that behind
 * the shock. Between those, its f and its resistance 1 / mobility are linear. So a disturbance
 * moves with the front, and does not stop before it, where the true f' is 0. */
#ifndef ADJOINT_SHOCKS_H
#define ADJOINT_SHOCKS_H

#include "state/cell_props.h"

typedef struct {
    Dual fraction, resistance;
} Wave;

/* The saturations ahead of a cell's shock, and behind it. */
typedef struct {
    double ahead, behind;
} Shock;

/* For a flood from this saturation, in a new array with the layout of a field. */
Shock *shocks_create(const State *state, const double *saturation);

/* The factors are on each phase's mobility. */
Wave shock_wave(const State *state, Cell cell, Shock shock, const double factor[PHASES],
                double saturation);

#endif
