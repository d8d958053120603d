/* Solving for the pressure of a step. */
#ifndef PRESSURE_SOLVE_H
#define PRESSURE_SOLVE_H

#include "model/wells.h"
#include "pressure/pressure.h"

/* Collective; PETSc must have been started. Begins from the state's last pressure if it has one,
 * and repeats the solve until every well keeps its limits. Sets the wells' modes, rates and
 * pressures. Fails if the solver does. */
Pressure pressure_solve(const Scheme *scheme, Wells *wells);

#endif
