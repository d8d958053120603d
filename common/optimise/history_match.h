/* Changing the permeability so that a run gives what has been observed.
 *
 * The unknown m is the logarithm of a factor on each cell's permeability. It minimises the misfit
 * plus m' C^-1 m, where C is the covariance of a smooth change, by Levenberg and Marquardt's
 * method. Each of its steps is tried by one run. */
#ifndef OPTIMISE_HISTORY_MATCH_H
#define OPTIMISE_HISTORY_MATCH_H

#include "optimise/trials.h"
#include "state/state.h"

/* A trial is the folder of a run, and its score the root mean square of the misses over their
 * errors. */
extern const Aim least_misfit;

typedef struct {
    double length[AXES]; /* of the correlation, m; NaN for one that suits the wells */
    double spread;       /* the factor of one standard deviation */
    double bound;        /* the largest factor, and the inverse of the least */
} Prior;

/* PETSc must have been started, on one rank. The next trial's factors, in a new array of the grid's
 * cells. */
double *history_match_step(const Trials *trials, Prior prior);

/* Those of a state, likewise; 1 if it has none. */
double *factors_read(const Input *state, const Grid *grid);

/* Writes a state's permeability as the keywords PERMX, PERMY and PERMZ. */
void permeability_print(const Input *state, const Grid *grid, const char *path);

#endif
