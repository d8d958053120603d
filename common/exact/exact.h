/* A case whose flow is one-dimensional, as in a laboratory core, and its exact state. */
#ifndef EXACT_EXACT_H
#define EXACT_EXACT_H

#include "exact/buckley_leverett.h"
#include "state/ledger.h"

/* The grid is cut into slices across the flow, which count from the inlet. */
typedef struct {
    int axis, inlet_side, slices;
    double *volume; /* slices + 1 pore volumes from the inlet to each face, m3 */
    double *weight; /* 1 / (permeability x porosity x area^2) of each slice */
    double initial_saturation, inlet_saturation;
    double rate;          /* m3/s, if an end fixes it */
    double pressure_drop; /* Pa, if neither does; otherwise 0 */
    double *inlet_share;  /* each account's part of the inlet's area */
    double *outlet_share;
    Displacement displacement;
} CoreFlood;

/* Recognises a core flood in a state at time 0, which one rank holds and whose permeability has
 * been read. Fails, saying why, if the state is anything else. */
CoreFlood core_flood_of(const State *state);
void core_flood_free(CoreFlood *flood);

static inline int core_flood_slice(const CoreFlood *flood, const int at[AXES])
{
    return flood->inlet_side ? flood->slices - 1 - at[flood->axis] : at[flood->axis];
}

/* Takes a state from time 0 to `time`, with each cell's exact mean saturation, and returns the
 * ledger that a run in steps of the case's length would have if it made no error. */
Ledger exact_advance(State *state, const CoreFlood *flood, double time);

#endif
