/* The coarse grids and interpolations of each mode's multigrid, kept from solve to solve. They are
 * chosen from the rock alone, so a solve gives the same bits whether it finds them here or makes
 * them. */
#ifndef PRESSURE_HIERARCHY_CACHE_H
#define PRESSURE_HIERARCHY_CACHE_H

#include "pressure/scheme.h"
#include "solvers/boomer.h"

/* For one state and those that follow it. Start from {0}. */
typedef struct {
    Coarsening of_mode[MOST_MODES];
    ModeSet made;
    int changes_applied; /* of the transmissibilities, when they were made */
} HierarchyCache;

/* Collective. Mode 0 is the same for every order. */
const Coarsening *cached_coarsening(HierarchyCache *cache, const Scheme *scheme, int mode);
void hierarchy_cache_free(HierarchyCache *cache);

#endif
