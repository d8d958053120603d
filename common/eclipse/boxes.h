/* The transmissibilities of a grid of boxes, which a state need not store. */
#ifndef ECLIPSE_BOXES_H
#define ECLIPSE_BOXES_H

#include "grid/grid.h"

/* The transmissibility of a cell's high side, m3. The permeability along the axis covers the whole
 * grid, and is 0 in inactive cells. */
static inline double box_transmissibility(const Grid *grid, const double *permeability,
                                          GlobalCell cell, int axis)
{
    int at[AXES];
    grid_position(grid, cell, at);
    double own = permeability[cell] / grid_width(grid, axis, at[axis]);
    if (++at[axis] == grid->n[axis] || own == 0)
        return 0;
    double next = permeability[grid_index(grid, at)] / grid_width(grid, axis, at[axis]);
    return 2 * grid_area(grid, axis, at) * own * next / (own + next);
}

#endif
