/* The balances of an implicit step and their derivatives, as PETSc's vectors and matrices.
 *
 * A rank's nodes are its cells, in the order of a walk; the last rank's end with the wells. A
 * vector holds `width` values a node: both unknowns or balances, or the first of them alone. */
#ifndef IMPLICIT_EQUATIONS_H
#define IMPLICIT_EQUATIONS_H

#include "implicit/darcy.h"

#include <petscmat.h>

typedef struct {
    Iterate *iterate;
    PetscInt *node;      /* a field: each cell's number among all nodes */
    PetscInt first_well; /* the number of well 0 */
    int own_wells;
    double scale; /* s/m3: multiplies every balance */
} Equations;

/* Every call is collective. The caller frees `node`. */
Equations equations_create(Iterate *iterate);

/* A matrix of blocks of this width, with room for the derivatives. */
Mat equations_matrix(const Equations *equations, int width);

/* Copy the unknowns to a vector, and back. */
void equations_pack(const Equations *equations, Vec x);
void equations_unpack(const Equations *equations, Vec x);

/* Evaluates the balances, as outflow plus storage, their Jacobian, and the derivatives of the
 * volume balances by the pressures. Any of the three may be null. */
void equations_evaluate(const Equations *equations, Weighting weighting, Vec residual, Mat jacobian,
                        Mat pressure_matrix);

/* Sets the iterate's total fluxes to their linear forecast for the unknowns plus `factor` times
 * `change`, which may be null. For a Newton step they balance in every cell, however long it is. */
void equations_forecast_fluxes(const Equations *equations, Weighting weighting, Vec change,
                               double factor);

#endif
