/* One layer of a state's cells, and the plane in which it is drawn. */
#ifndef PLOT_MAPS_SLICE_H
#define PLOT_MAPS_SLICE_H

#include "plot/state_view.h"

/* A layer across z is seen from above. The others are seen from the side, in the upright plane that
 * runs along them. */
typedef struct {
    int normal, layer;
    bool is_sum;              /* of all layers, which are drawn where this one lies */
    int axis[SIDES];          /* of the grid */
    int shown[SIDES];         /* of space, or OBLIQUE */
    double start, heading[2]; /* an oblique one has heading . (x, y) - start */
} Slice;

enum { OBLIQUE = -1 };

/* The slice that a text such as "z=3", "y=120m" or "x" names. Null chooses one. */
Slice view_slice(const StateView *view, const char *text);

/* The values and shapes of a slice's cells. Free it with raster_free(), or give it to a
 * panel. */
Raster view_raster(const StateView *view, Slice slice);

static inline int64_t slice_cells(const Slice *slice, const Grid *grid)
{
    return (int64_t)grid->n[slice->axis[ACROSS]] * grid->n[slice->axis[UP]];
}

/* The position in the grid of a cell of the slice's raster. */
void slice_position(const Slice *slice, const Grid *grid, int64_t cell, int at[AXES]);

Point slice_project(const Slice *slice, const double point[AXES]);

/* A corner of a cell's outline, which lies halfway through the cell. It is numbered as a raster's.
 */
Point slice_corner(const Slice *slice, const Geometry *geometry, const int at[AXES], int corner);

#endif
