/* One solve of the pressure equation, with given coefficients. */
#ifndef PRESSURE_SOLVE_H
#define PRESSURE_SOLVE_H

#include "pressure/pressure.h"
#include "pressure/system.h"

typedef struct {
    Scheme scheme;
    System system;
} PressureEquation;

/* Collective; PETSc must have been started. The coefficients must outlive it. */
PressureEquation *equation_create(const State *state, const Coefficients *coeffs,
                                  HierarchyCache *cache);
void equation_free(PressureEquation *equation);

/* Collective. Begins from the pressure as it is, if it is `guessed`, and repeats the solve until
 * every well keeps its limits. Sets the wells' modes, rates and pressures, and leaves the system
 * connected to them. Fails if the solver does. */
void equation_solve(PressureEquation *equation, Wells *wells, Pressure *pressure, bool guessed);

#endif
