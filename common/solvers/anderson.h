/* Anderson's acceleration of a fixed-point iteration z = f(z) with few unknowns. It takes the
 * combination of the last values of f whose residuals cancel best, which for a linear f is GMRES.
 */
#ifndef SOLVERS_ANDERSON_H
#define SOLVERS_ANDERSON_H

enum { ANDERSON_DEPTH = 8 };

/* Start from {.size = ...}. Setting the count to 0 forgets the past. */
typedef struct {
    int size, count;
    double *image, *residual; /* f(z) and f(z) - z of each iterate, the newest first */
} Anderson;

/* Replaces z by the next iterate. The weights give the norm of a residual. */
void anderson_advance(Anderson *anderson, double *z, const double *image, const double *weight);
void anderson_free(Anderson *anderson);

#endif
