/* The equal subcells by which a line tells where in a cell it passes. They are numbered with x
 * running fastest. */
#ifndef GRID_SUBGRID_H
#define GRID_SUBGRID_H

#include "grid/grid.h"

enum { MOST_SIDE = 3, MOST_SUBCELLS = 27, SUBCELL_BITS = 5 };

typedef struct {
    int side;                           /* subcells along each active axis */
    int count;                          /* in a cell */
    int stride[AXES];                   /* 0 along an inert axis */
    uint8_t layer[AXES][MOST_SUBCELLS]; /* each subcell's position along each axis */
} Subgrid;

/* The subcells that a line passes in a cell: one for each of `side` equal spans of its time, the
 * first in the lowest bits. */
typedef int16_t SubcellPath;

static inline Subgrid subgrid_into(const Grid *grid, int side)
{
    Subgrid subgrid = {.side = side, .count = 1};
    for (int a = 0; a < AXES; a++)
        if (grid_is_active(grid, a)) {
            subgrid.stride[a] = subgrid.count;
            subgrid.count *= side;
        }
    for (int a = 0; a < AXES; a++)
        for (int p = 0; p < subgrid.count && subgrid.stride[a]; p++)
            subgrid.layer[a][p] = (uint8_t)(p / subgrid.stride[a] % side);
    return subgrid;
}

/* Of its centre, from 0 to 1. */
static inline double subcell_position(const Subgrid *subgrid, int subcell, int axis)
{
    return (subgrid->layer[axis][subcell] + 0.5) / subgrid->side;
}

static inline int path_subcell(SubcellPath path, int span)
{
    return path >> (SUBCELL_BITS * span) & ((1 << SUBCELL_BITS) - 1);
}

static inline SubcellPath path_reversed(SubcellPath path, int side)
{
    int reversed = 0;
    for (int span = 0; span < side; span++)
        reversed = reversed << SUBCELL_BITS | path_subcell(path, span);
    return (SubcellPath)reversed;
}

#endif
