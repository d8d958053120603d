/* The shapes of a file's cells in space: boxes between its faces, or hexahedra on its
 * pillars. */
#ifndef GEOMETRY_CELL_SHAPES_H
#define GEOMETRY_CELL_SHAPES_H

#include "grid/corner_points.h"
#include "io/input.h"

#include <math.h>

/* The arrays are null for boxes that lie along the axes, and are otherwise owned. */
typedef struct {
    const Grid *grid;
    double (*pillar)[2][AXES]; /* on the map, if the file has its axes */
    float (*depth)[CORNERS];
    bool *active;
} Geometry;

/* Whether the file holds a corner-point geometry. */
bool geometry_has_pillars(const Input *input);

/* Whether each cell has pores, in a new array. */
bool *active_cells_read(const Input *input, const Grid *grid);

/* Reads the shapes, which geometry_free() frees. The grid must outlive them. */
Geometry geometry_read(const Input *input, const Grid *grid);
void geometry_free(Geometry *geometry);

/* These give positions in m, with z as depth. A place in a cell runs from 0 on its low side to 1 on
 * its high one, along each of the grid's axes. */
void geometry_corner(const Geometry *geometry, const int at[AXES], int corner, double point[AXES]);
void geometry_point(const Geometry *geometry, const int at[AXES], const double place[AXES],
                    double point[AXES]);

static inline void geometry_centre(const Geometry *geometry, const int at[AXES], double point[AXES])
{
    geometry_point(geometry, at, (double[]){0.5, 0.5, 0.5}, point);
}

/* Sets span[a] to the vector, m, from the middle of a cell's low side across axis a to that of
 * its high side. Returns their determinant, m3, which is negative in a left-handed cell. */
double geometry_spans(const Geometry *geometry, const int at[AXES], double span[AXES][AXES]);

static inline double distance_between(const double a[AXES], const double b[AXES])
{
    return hypot(hypot(a[X] - b[X], a[Y] - b[Y]), a[Z] - b[Z]);
}

#endif
