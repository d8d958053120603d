/* PETSc's Krylov solvers, by default conjugate gradients, on plain arrays. */
#ifndef SOLVERS_KRYLOV_H
#define SOLVERS_KRYLOV_H

#include <stdbool.h>
#include <stdint.h>

/* `out` = the operator times `in`. It may use the ghosts of `in`, but leaves zeros in all ghosts.
 */
typedef void Operator(void *context, double *in, double *out);

typedef struct {
    int64_t size; /* of this rank's part of a vector */
    Operator *apply, *precondition;
    void *context;
    const char *prefix; /* of this solver's options, or null */
    bool energy_norm;   /* otherwise the residual's own */
    double relative, absolute;
    bool guessed; /* the solution holds a first guess; otherwise it is zero */

    /* If not 0, and the user has chosen no tolerance or method, the solve may stop sooner: at the
     * relative tolerance `enough`, once it has also cut the guess's residual by this factor. */
    double gain, enough;
} Krylov;

typedef struct {
    int iterations;
    double residual; /* its last norm; 0 if the user has chosen when to stop */
    bool converged, indefinite;
    const char *reason; /* PETSc's name for it */
} Outcome;

/* Collective. */
Outcome krylov_solve(const Krylov *krylov, const double *right, double *solution);

#endif
