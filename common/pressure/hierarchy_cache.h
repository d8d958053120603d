/* The coarse grids and interpolations of each mode's multigrid, kept from solve to solve. They are
 * chosen from the rock alone, so a solve gives the same bits whether it finds them here or makes
 * them. */
#ifndef PRESSURE_HIERARCHY_CACHE_H
#define PRESSURE_HIERARCHY_CACHE_H

#include "pressure/scheme.h"
#include "solvers/boomer.h"

/* Stands for a mode, in the multigrid of the whole system. */
enum { ALL_NODES = MOST_MODES };

static inline RowKind row_kind_of(int mode)
{
    return mode == 0 ? ROWS_OF_MEANS : mode == ALL_NODES ? ROWS_OF_NODES : ROWS_OF_SLOPES;
}

/* For one state and those that follow it. Start from {0}. */
typedef struct {
    Coarsening of_mode[ALL_NODES + 1];
    ModeSet made;
    struct Multigrid *spare; /* the last of the means, in case its matrix comes again; or null */
    int changes_applied;     /* of the transmissibilities, when they were made */
} HierarchyCache;

/* Collective. Mode 0 is the same for every order. */
const Coarsening *cached_coarsening(HierarchyCache *cache, const Scheme *scheme, int mode);
void hierarchy_cache_free(HierarchyCache *cache);

#endif
