/* Setting up a multigrid cycle. */
#ifndef SOLVERS_HIERARCHY_H
#define SOLVERS_HIERARCHY_H

#include "solvers/v_cycle.h"

/* Collective. Frees the rows, of which the last `nodes` of rank 0 are no cells. The upper levels
 * are those of `kept`, a coarsening of the cells by some like matrix, and the nodes pass through
 * them. Only the rest are chosen anew, as by boomer_coarsen(). */
Cycle hierarchy_build(Rows *rows, int nodes, const Coarsening *kept, bool dominant);

#endif
