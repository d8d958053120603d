/* Changing the permeability so that a run gives what has been observed.
 *
 * The unknown m is the logarithm of a factor on each cell's permeability. It minimises the misfit
 * plus m' C^-1 m, where C is the covariance of a smooth change, by Levenberg and Marquardt's
 * method. Each of its steps is tried by one run, and follows from the trials so far alone. */
#ifndef OPTIMISE_HISTORY_MATCH_H
#define OPTIMISE_HISTORY_MATCH_H

#include "notation/table.h"
#include "state/state.h"

/* The runs so far, in their order; the first is that of the case as it is. */
typedef struct {
    Words folders;
    double *misfit; /* the root mean square of the misses over their errors; NaN for a failed run */
    int best;
    double damping; /* of the next step, over the mean variance of the data by C */
} Trials;

Trials trials_read(Words folders);
void trials_tabulate(Table *table, const Trials *trials);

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
void permeability_tabulate(Table *table, const Input *state, const Grid *grid);

#endif
