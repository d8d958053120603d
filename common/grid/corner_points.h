/* The geometry of a corner-point grid. A corner's number has a bit for each axis, x's the lowest.
 */
#ifndef GRID_CORNER_POINTS_H
#define GRID_CORNER_POINTS_H

#include "grid/grid.h"

enum { CORNERS = 8 };

/* As the keywords COORD and ZCORN have it, in metres. The arrays are not owned. */
typedef struct {
    int n[AXES];
    const double *coord, *zcorn;
} Shape;

/* A corner's place in ZCORN. */
static inline int64_t shape_corner_index(const int n[AXES], const int at[AXES], int corner)
{
    int64_t index = 0;
    for (int a = Z; a >= X; a--)
        index = 2 * (index * n[a] + at[a]) + (corner >> a & 1);
    return index;
}

/* The point at a depth on the straight line through two others. */
void shape_on_pillar(const double top[AXES], const double bottom[AXES], double depth,
                     double point[AXES]);

double shape_corner_depth(const Shape *shape, const int at[AXES], int corner);

/* The mean depth of a cell's top (0) or bottom (1). */
double shape_side_depth(const Shape *shape, const int at[AXES], int side);

/* From the middle of a cell's low side across each axis to that of its high side. */
void shape_spans(const Shape *shape, const int at[AXES], double span[AXES][AXES]);
void shape_spans_of(double point[CORNERS][AXES], double span[AXES][AXES]);

/* The length of one of those. */
double shape_width(const Shape *shape, const int at[AXES], int axis);

/* Of the trilinear cell between its corners, m3. */
double shape_volume(const Shape *shape, const int at[AXES]);

/* The area that a cell's high side across x or y shares with a cell of the next column, as a vector
 * along its normal. Returns whether they share any. */
bool shape_overlap(const Shape *shape, const int at[AXES], const int other[AXES], int axis,
                   double area[AXES]);

/* The same for a cell's whole bottom. */
void shape_floor(const Shape *shape, const int at[AXES], double area[AXES]);

/* The true faces if the cells are boxes, and otherwise a grid marked as corner-point, with the mean
 * sizes of the active cells. *in_place tells whether the faces are positions on the map. */
Grid shape_grid(const Shape *shape, const bool *active, bool *in_place);

#endif
