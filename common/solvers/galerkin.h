/* The matrix of the level below, P^T A P. */
#ifndef SOLVERS_GALERKIN_H
#define SOLVERS_GALERKIN_H

#include "solvers/boomer.h"
#include "solvers/halo.h"

/* Collective. The columns of `rows` are places of their halo. Each such place has a row of the
 * interpolation, whose columns are places of the halo `below`. The result's columns are global
 * numbers. */
Rows galerkin_product(const Rows *rows, const Halo *halo, const InterpolationRow *interpolation,
                      const Halo *below);

#endif
