/* A layer of subcells that is more mobile than the others carries more than its share of the flow
 * along it. So a line's place in the flux through a cell is not its place among the subcells. */
#ifndef TRANSPORT_SUBCELL_FLUX_H
#define TRANSPORT_SUBCELL_FLUX_H

#include "state/state.h"

enum { BORDER_BITS = 16, WHOLE_FLUX = (1 << BORDER_BITS) - 1 };

/* For each axis, the share of the flux that passes below each border between two layers, the first
 * in the lowest bits. */
typedef uint32_t Borders[AXES];

static inline float border_share(uint32_t borders, int k)
{
    return (float)(int32_t)(borders >> BORDER_BITS * k & WHOLE_FLUX) * (1.0F / WHOLE_FLUX);
}

/* For every owned cell, in a new array with the layout of a field. */
Borders *borders_find(const State *state);

#endif
