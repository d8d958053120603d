#include "pressure/hierarchy_cache.h"
#include "pressure/mode_multigrid.h"
#include "pressure/nodal_multigrid.h"

/* The last level is solved directly, and has room for some wells beside so many rows. */
enum { FEWEST_KEPT_ROWS = 24 };

/* The rock's matrix has no wells, and may be singular. Its diagonal is raised by this share. */
static const double TETHER = 1e-10;

static Rows rows_of_rock(const Scheme *rock, int mode)
{
    Stencil stencil = stencil_of_mode(rock, mode == ALL_NODES ? 0 : mode);
    for (Cell c = rock->domain->first; c < rock->domain->end; c++)
        stencil.diagonal[c] *= (mode != ALL_NODES) + TETHER;
    Rows rows = mode == ALL_NODES ? nodal_rows(rock, stencil.diagonal, NULL, 0, 0)
                                  : rows_create(&stencil, NULL, 0, 0);
    stencil_free(&stencil);
    return rows;
}

static Coarsening coarsen_rock(const Scheme *scheme, int mode)
{
    Coefficients coeffs = coefficients_of_rock(scheme->state);
    Scheme rock = scheme_create(scheme->state, &coeffs, mode > 0 ? scheme->basis.order : 0);
    Rows rows = rows_of_rock(&rock, mode);
    scheme_free(&rock);
    coefficients_free(&coeffs);
    Coarsening coarsening = boomer_coarsen(&rows, row_kind_of(mode), FEWEST_KEPT_ROWS);
    rows_free(&rows);
    return coarsening;
}

const Coarsening *cached_coarsening(HierarchyCache *cache, const Scheme *scheme, int mode)
{
    int changes = scheme->state->connections.changes_applied;
    if (cache->changes_applied != changes) {
        hierarchy_cache_free(cache);
        *cache = (HierarchyCache){.changes_applied = changes};
    }
    if (!(cache->made >> mode & 1))
        cache->of_mode[mode] = coarsen_rock(scheme, mode);
    cache->made |= 1U << mode;
    return &cache->of_mode[mode];
}

void hierarchy_cache_free(HierarchyCache *cache)
{
    for (int m = 0; m <= ALL_NODES; m++)
        coarsening_free(&cache->of_mode[m]);
    multigrid_free(cache->spare);
}
