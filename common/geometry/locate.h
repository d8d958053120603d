/* Finding the cell that holds a point. */
#ifndef GEOMETRY_LOCATE_H
#define GEOMETRY_LOCATE_H

#include "geometry/cell_shapes.h"

/* A cell, and a place in it as geometry_point() takes it. */
typedef struct {
    int at[AXES];
    double place[AXES];
} Location;

typedef struct {
    const Geometry *geometry;
    const bool *active;
    double (*extent)[2][2]; /* each column's least and largest x and y; null for boxes */
} Locator;

/* Its arguments must outlive it. */
Locator locator_create(const Geometry *geometry, const bool *active);
void locator_free(Locator *locator);

/* Returns whether a cell holds the point, m. Of the cells that share a face, an active one is
 * preferred. If `layer` is not negative, the point lies halfway through that layer, whatever its
 * depth. */
bool locate(const Locator *locator, const double point[AXES], int layer, Location *found);

#endif
