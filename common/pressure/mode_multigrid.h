/* One cycle of algebraic multigrid for a stencil. By default that is our own compact cycle on the
 * levels of hypre's BoomerAMG. Any -pc_* option hands the job to PETSc's preconditioners instead,
 * of which BoomerAMG is then the default. */
#ifndef PRESSURE_MODE_MULTIGRID_H
#define PRESSURE_MODE_MULTIGRID_H

#include "pressure/hierarchy_cache.h"

typedef struct Multigrid Multigrid;

/* Collective. For the stencil of one of a scheme's modes. That of the means has the wells as nodes.
 * Nothing is kept of the arguments but the domain. */
Multigrid *multigrid_create(HierarchyCache *cache, const Scheme *scheme, int mode,
                            const Stencil *stencil, const WellCoupling *well_couplings,
                            int64_t well_coupling_count);

/* Both accept null. Without storage a matrix of the means may come again, so the second leaves such
 * a multigrid with the cache. */
void multigrid_free(Multigrid *multigrid);
void multigrid_release(Multigrid *multigrid, HierarchyCache *cache);

/* Collective. x = the cycle's answer, with zero in ghosts and dead cells; it may be the same field
 * as `right`. The nodes' values go in and come out in `nodes`, on rank 0. */
void multigrid_apply(Multigrid *multigrid, const double *right, double *x, double *nodes);

#endif
