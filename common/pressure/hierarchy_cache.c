#include "pressure/hierarchy_cache.h"

/* Smaller levels cost little, and are chosen in each solve, with its fluids and its wells. */
enum { FEWEST_KEPT_ROWS = 400 };

/* Without its wells the rock may float. */
static const double TETHER = 1e-10;

static Coarsening coarsen_rock(const Scheme *scheme, int mode)
{
    const Domain *domain = scheme->domain;
    Medium medium = medium_of_rock(scheme->state);
    Scheme rock = scheme_create(scheme->state, &medium, mode > 0 ? scheme->basis.order : 0);
    Stencil stencil = stencil_of_mode(&rock, mode);
    scheme_free(&rock);
    medium_free(&medium);
    for (Cell c = domain->first; c < domain->end; c++)
        stencil.diagonal[c] *= 1 + TETHER;
    Rows rows = rows_create(&stencil, NULL, 0, 0);
    stencil_free(&stencil);
    Coarsening coarsening = boomer_coarsen(&rows, mode > 0, FEWEST_KEPT_ROWS);
    rows_free(&rows);
    return coarsening;
}

const Coarsening *stock_coarsening(Stock *stock, const Scheme *scheme, int mode)
{
    if (!(stock->made >> mode & 1))
        stock->of_mode[mode] = coarsen_rock(scheme, mode);
    stock->made |= 1U << mode;
    return &stock->of_mode[mode];
}

void stock_free(Stock *stock)
{
    for (int m = 0; m < MOST_MODES; m++)
        coarsening_free(&stock->of_mode[m]);
}
