/* A stencil as a sparse matrix, in the form that solver libraries take. */
#ifndef SOLVERS_ROWS_H
#define SOLVERS_ROWS_H

#include "solvers/stencil.h"

/* A coupling between a cell and one of a few further unknowns, the nodes: a well's pressure. */
typedef struct {
    Cell cell;
    int node;
    double conductance;
} WellCoupling;

/* This rank's rows: its active cells in the order of a walk, and on rank 0 then the nodes. */
typedef struct {
    int count, first; /* `first` is the number of the first row among those of all ranks */
    int *length;      /* of each row, whose diagonal comes first */
    int *column;      /* of all entries, row after row */
    double *value;
} Rows;

/* Collective. The stencil's diagonal already includes the wells, and is taken as 1 where it is
 * 0. */
Rows rows_create(const Stencil *stencil, const WellCoupling *well_couplings,
                 int64_t well_coupling_count, int nodes);
void rows_free(Rows *rows);

/* Collective. The row of each active cell, ghosts included, in a new field. */
double *rows_numbers(const Domain *domain, const double *porosity, int first);

/* Adds a value to the last row so far, which ends at `entries` and may have that column already.
 * Returns where it then ends. */
int64_t rows_merge(Rows *rows, int64_t entries, int row, int column, double value);

#endif
