/* The coarse grids of a matrix and the interpolations from them, as hypre's BoomerAMG chooses them.
 */
#ifndef SOLVERS_BOOMER_H
#define SOLVERS_BOOMER_H
#include "solvers/rows.h"

enum { MOST_WEIGHTS = 3 };

/* How a row takes its value from the level below. Weights that it lacks are 0, and come last. */
typedef struct {
    int column[MOST_WEIGHTS];
    float weight[MOST_WEIGHTS];
} InterpolationRow;

typedef struct {
    InterpolationRow *weights; /* for each of this rank's rows above */
    int first, count;          /* its rows below */
} Interpolation;

typedef struct {
    Interpolation *level;
    int count;
} Coarsening;

/* What a matrix acts on. A slope whose diagonal far outweighs the rest is left to the smoother.
 * Among nodes only the strongest couplings count, so that those at one point merge first. */
typedef enum { ROWS_OF_MEANS, ROWS_OF_SLOPES, ROWS_OF_NODES } RowKind;

/* Collective. Coarsens until `fewest` rows are left, or none will go. */
Coarsening boomer_coarsen(const Rows *rows, RowKind kind, int fewest);
void coarsening_free(Coarsening *coarsening);

#endif
