/* One cycle of algebraic multigrid for the whole SWIPG system, which holds for any tensor.
 *
 * The unknowns are changed to the pressure's values at each cell's corners, and at order 2 between
 * them too. The penalty ties the values that meet at a point, so the first coarse grid is the
 * continuous finite element space, and those below it follow the tensor. */
#ifndef PRESSURE_NODAL_MULTIGRID_H
#define PRESSURE_NODAL_MULTIGRID_H

#include "pressure/hierarchy_cache.h"
#include "solvers/v_cycle.h"

typedef struct {
    const Domain *domain;
    const double *porosity;
    int count, wells;                     /* nodes of a cell; wells that this rank holds */
    double modes[MOST_MODES][MOST_MODES]; /* [mode][node]: a cell's modes from its values */
    Cycle cycle;
} NodalMultigrid;

/* Collective. Whether the cross terms are so strong that this pays. */
bool nodal_is_needed(const Scheme *scheme);

/* Collective. The matrix in those unknowns. `on_means` is a field of what storage, wells and ties
 * add to the means' diagonal. Each well has as many rows as a cell. */
Rows nodal_rows(const Scheme *scheme, const double *on_means, const WellCoupling *couplings,
                int64_t coupling_count, int wells);

/* Collective. Returns null if the matrix is plainly not definite. */
NodalMultigrid *nodal_create(HierarchyCache *cache, const Scheme *scheme, const double *on_means,
                             const WellCoupling *couplings, int64_t coupling_count);
void nodal_free(NodalMultigrid *multigrid);

/* Collective. For vectors of the system. */
void nodal_apply(const NodalMultigrid *multigrid, const double *right, double *x, int all_wells);

#endif
