/* Solving the equations of one implicit step, by PETSc's SNES.
 *
 * The guess is a sequential step: a pressure solve and then the sweeps. Each Newton step is also
 * followed by the sweeps, at the fluxes that it forecasts. They change it only in second order, so
 * convergence stays quadratic, but they make it reliable at steps of any length. */
#ifndef IMPLICIT_NEWTON_H
#define IMPLICIT_NEWTON_H

#include "implicit/darcy.h"

typedef struct Newton Newton;

/* Every call is collective. PETSc must have been started. */
Newton *newton_create(Iterate *iterate);
void newton_free(Newton *newton);

/* Solves for the pressure and the fluxes at the iterate's saturation. */
void newton_guess_pressure(Newton *newton, Weighting weighting);

/* Solves the step, starting from the iterate. Returns null, or else the reason for failure, as a
 * constant string. */
const char *newton_solve(Newton *newton);

/* After a success: makes what the iterate's fluxes leave in the owned cells the start of the next
 * step. */
void newton_advance(const Newton *newton);

/* Fluxes below this, m3/s, are lost in the last solve's tolerance. */
double newton_noise(const Newton *newton);

/* Newton iterations so far. */
int newton_iterations(const Newton *newton);

#endif
