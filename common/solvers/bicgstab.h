/* A linear system on the connections that need not be symmetric, but whose diagonal outweighs the
 * rest of its column, as in upwind transport. It is solved by BiCGStab, with an incomplete
 * factorisation that is exact along a line of cells, and for a flow without cycles. */
#ifndef SOLVERS_BICGSTAB_H
#define SOLVERS_BICGSTAB_H

#include "grid/connections.h"

typedef struct {
    const Domain *domain;
    const Adjacency *adjacency;
    const Cell *order; /* the owned cells that take part, best in the order of the flow */
    int count;
    double *diagonal; /* a field */
    double *entry;    /* for each neighbour: in its cell's row, and the column of the cell beyond */
    double *mirror;   /* the same with row and column swapped, or null if their product is 0 */

    /* If not null, adds further terms of the product with x. It is collective. */
    void (*add_rest)(const void *context, const double *x, double *product);
    const void *context;
} UpwindSystem;

/* Collective. Improves the field x until no row's residual exceeds `tolerance`, a field, and fills
 * its ghosts. Cells that take no part count as 0. Returns false if it has broken down or run out of
 * iterations; x is then the last iterate. */
bool bicgstab_solve(const UpwindSystem *system, const double *right, const double *tolerance,
                    double *x);

#endif
