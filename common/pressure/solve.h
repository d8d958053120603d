/* Solving for the pressure of a step. */
#ifndef PRESSURE_SOLVE_H
#define PRESSURE_SOLVE_H

#include "model/wells.h"
#include "pressure/multigrid.h"
#include "pressure/pressure.h"
#include "pressure/velocity.h"

/* The caller frees each of the three, or hands it on. */
typedef struct {
    Pressure pressure;
    Velocity velocity; /* its face fluxes alone */
    Multigrid *levels; /* of the means, for another solve in a like medium */
} Solution;

/* Collective; PETSc must have been started. Begins from the state's last pressure if it has one,
 * and repeats the solve until every well keeps its limits. Makes the wells, with their modes, rates
 * and pressures. Fails if the solver does. */
Solution pressure_solve(const State *state, const Medium *medium, Stock *stock, Wells *wells);

#endif
