/* Which subcell a line passes. Pollock's position across the flow is a share of the cell's flux,
 * not of its width, and a layer of subcells that is more mobile than the others carries more of
 * that flux. So the borders between the layers are kept as shares of the flux. */
#ifndef TRACE_BORDERS_H
#define TRACE_BORDERS_H

#include "grid/subgrid.h"

enum { BORDER_BITS = 16, WHOLE_FLUX = (1 << BORDER_BITS) - 1 };

/* For each axis, the share of the flux that passes below each border, the first in the lowest bits.
 */
typedef uint32_t Borders[AXES];

static inline float border_share(uint32_t borders, int k)
{
    return (float)(int32_t)(borders >> BORDER_BITS * k & WHOLE_FLUX) * (1.0F / WHOLE_FLUX);
}

/* Sets borders that are 0 from the subcells' mobilities. Null stands for equal ones. */
static inline void borders_set(Borders borders, const Subgrid *subgrid, const double *mobility)
{
    for (int a = 0; a < AXES; a++) {
        double layer[MOST_SIDE] = {0}, all = 0, below = 0;
        for (int p = 0; p < subgrid->count && subgrid->stride[a]; p++) {
            layer[subgrid->layer[a][p]] += mobility ? mobility[p] : 1;
            all += mobility ? mobility[p] : 1;
        }
        for (int k = 0; k + 1 < subgrid->side && all > 0; k++)
            borders[a] |= (uint32_t)(WHOLE_FLUX * (below += layer[k]) / all + 0.5)
                          << BORDER_BITS * k;
    }
}

#endif
