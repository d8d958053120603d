/* Setting up a multigrid cycle. */
#ifndef SOLVERS_HIERARCHY_H
#define SOLVERS_HIERARCHY_H

#include "solvers/boomer.h"
#include "solvers/halo.h"
#include "solvers/v_cycle.h"

/* Collective. Frees the rows, of which the last `nodes` of rank 0 are no cells. The upper levels
 * are those of `kept`, a coarsening of the cells by some like matrix, and the nodes pass through
 * them. Only the rest are chosen anew, as by boomer_coarsen(). */
Cycle hierarchy_build(Rows *rows, int nodes, const Coarsening *kept, RowKind kind);

/* Collective. The next level's matrix, P^T A P. The columns of `rows` are places of their halo.
 * Each such place has a row of the interpolation, whose columns are places of the halo `below`. The
 * result's columns are global numbers. */
Rows galerkin_product(const Rows *rows, const Halo *halo, const InterpolationRow *interpolation,
                      const Halo *below);

#endif
