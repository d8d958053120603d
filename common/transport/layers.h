/* A cell as gravity sees it: in equal layers across an axis.
 *
 * Were the cell's levels of saturation stacked in their order, each layer would hold a band of
 * them. Were they spread evenly, each would hold all. A layer holds the blend of the two that has
 * the slope of the cell's trend. */
#ifndef TRANSPORT_LAYERS_H
#define TRANSPORT_LAYERS_H

#include "state/distribution.h"

typedef struct {
    int axis, count;
    double saturation[MOST_SIDE];
    Levels levels;
    double share[MOST_SIDE][MOST_LEVELS]; /* of the cell, that each level has in each layer */
} Layers;

/* Sets the rest, from the axis and the count. */
void layers_find(Layers *layers, const Distribution *distribution, Cell cell, double mean);

/* Sets the cell's distribution to that of its layers, after their saturations have changed. The
 * levels of a layer share its change in proportion to their room for it within the bounds. */
void layers_change(const Layers *layers, const double *change, const double bounds[2], Ruler ruler,
                   Distribution *distribution, Cell cell);

#endif
