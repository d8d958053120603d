/* The errors of one of the pressure's own steps, each as a multiple of what is allowed. */
#ifndef PRESSURE_TRUNCATION_H
#define PRESSURE_TRUNCATION_H

#include "pressure/accumulation.h"
#include "pressure/solve.h"

/* A step that has been solved. */
typedef struct {
    PressureEquation *equation;
    const Wells *wells;
    const WellMode *modes; /* of the wells at its start */
    const Inflows *inflows;
    const double *before, *after; /* the pressure's means */
    double period;                /* between the reports on both sides of its start, s */
    double left;                  /* from its end until a report; negative if it has passed one */
} Substep;

/* Collective. Of backward Euler, and of interpolating for any report that the step has passed. */
double truncation_error(const Substep *step);

/* Collective. Of having shared the flow among the wells as at the step's end all through it: by the
 * groups' limits, and without the wells that have stopped. */
double sharing_error(const Substep *step);

/* Collective. Of having taken the fluids at another pressure than the step's own, at which they are
 * as in `reached`. */
double linearisation_error(const Substep *step, const Accumulation *held,
                           const Coefficients *reached);

#endif
