/* The constrained pressure residual preconditioner. The volume balances are nearly an elliptic
 * equation for the pressure, which one cycle of algebraic multigrid treats; block ILU then treats
 * what is left of the whole system. Their options start with -pressure_ and -smoother_. */
#ifndef SOLVERS_CPR_H
#define SOLVERS_CPR_H

#include <petscksp.h>

typedef struct {
    KSP pressure; /* conjugate gradients for the pressure alone; its cycle is the first stage */
    PC smoother;
    Vec right, solution; /* of the first stage */
    Vec rest, correction;
    Mat jacobian;
} Cpr;

/* Keeps both matrices, which the caller fills and owns. */
Cpr *cpr_create(Mat jacobian, Mat pressure_matrix);
void cpr_free(Cpr *cpr);

/* Makes this the preconditioner that `pc` applies. */
void cpr_attach(Cpr *cpr, PC pc);

/* Builds the multigrid hierarchy for the pressure matrix as it is now. That is costly, so the
 * hierarchy stays until the next call, whatever happens to the matrices. */
void cpr_renew(Cpr *cpr);

#endif
