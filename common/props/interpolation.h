/* Tables of several arguments. */
#ifndef PROPS_INTERPOLATION_H
#define PROPS_INTERPOLATION_H

#include "base/numbers.h"

/* Reads a table linearly along each of its axes, and beyond their ends too. The nodes of an axis
 * rise, and the first axis runs fastest among the values. */
static inline double interpolate_grid(int axes, const int *count, const double *const *node,
                                      const double *values, const double *at)
{
    if (axes-- == 0)
        return *values;
    if (count[axes] == 1)
        return interpolate_grid(axes, count, node, values, at);
    int64_t stride = 1;
    for (int a = 0; a < axes; a++)
        stride *= count[a];
    const double *x = node[axes];
    int i = last_at_most(x, sizeof *x, count[axes] - 1, at[axes]);
    double low = interpolate_grid(axes, count, node, values + i * stride, at);
    double high = interpolate_grid(axes, count, node, values + (i + 1) * stride, at);
    return low + (high - low) * (at[axes] - x[i]) / (x[i + 1] - x[i]);
}

#endif
