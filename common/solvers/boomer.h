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

/* Collective. Coarsens until `fewest` rows are left, or none will go. With `dominant`, rows whose
 * diagonal far outweighs the rest are left to the smoother, which suits the slopes. */
Coarsening boomer_coarsen(const Rows *rows, bool dominant, int fewest);
void coarsening_free(Coarsening *coarsening);

#endif
