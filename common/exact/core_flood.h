/* A case whose flow is one-dimensional, as in a laboratory core, and so has an exact solution. */
#ifndef EXACT_CORE_FLOOD_H
#define EXACT_CORE_FLOOD_H

#include "state/state.h"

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
} CoreFlood;

/* Recognises a core flood in a state at time 0, which one rank holds and whose permeability has
 * been read. Fails, saying why, if the state is anything else. */
CoreFlood core_flood_of(const State *state);
void core_flood_free(CoreFlood *flood);

static inline int core_flood_slice(const CoreFlood *flood, const int at[AXES])
{
    return flood->inlet_side ? flood->slices - 1 - at[flood->axis] : at[flood->axis];
}

#endif
