/* The connected components of the grid, across all ranks. */
#ifndef GRID_COMPONENTS_H
#define GRID_COMPONENTS_H

#include "grid/domain.h"

/* The label of a cell that has none of its own, such as a ghost. */
#define NO_LABEL 0x1p52

/* Each cell's representative among the cells, ghosts included, that this rank can connect it to,
 * in a new array. A connection is open if its value is not 0. */
Cell *components_connect(const Domain *domain, double *const open[FAMILIES]);

/* Collective. Gives every cell the least label in its component. */
void components_spread(const Domain *domain, const Cell *root, double *label);

#endif
