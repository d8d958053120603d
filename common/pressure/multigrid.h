/* One cycle of algebraic multigrid for a stencil: hypre's BoomerAMG, unless -pc_type names another
 * of PETSc's preconditioners. */
#ifndef PRESSURE_MULTIGRID_H
#define PRESSURE_MULTIGRID_H

#include "pressure/stencil.h"

/* A coupling between a cell and one of a few further unknowns, the nodes: a well's pressure. */
typedef struct {
    Cell cell;
    int node;
    double conductance;
} Link;

typedef struct Multigrid Multigrid;

/* Collective. The stencil's diagonal already includes the links. Nothing is kept of either. */
Multigrid *multigrid_create(const Stencil *stencil, const Link *links, int64_t link_count,
                            int nodes);
void multigrid_free(Multigrid *multigrid);

/* Collective. x = the cycle's answer, with zero ghosts; it may be the same field as `right`.
 * The nodes' values go in and come out in `nodes`, on rank 0. */
void multigrid_apply(Multigrid *multigrid, const double *right, double *x, double *nodes);

#endif
