/* Whether the producers have kept their limits on the phases. The pressure has had to expect their
 * water cuts, which only the fronts can tell. */
#ifndef STEP_PHASE_LIMITS_H
#define STEP_PHASE_LIMITS_H

#include "step/step.h"

/* The largest shares by which a well's rate is off. */
typedef struct {
    double whole;  /* over the step */
    double report; /* between any two of its reports */
} Miss;

/* The step has its reports, and its wells have been evaluated. `expected` is each well's share of
 * water by the mobilities, as the pressure had it. */
Miss limits_missed(const Step *step, const double *expected);

/* Sets the state's oil factors, with which those shares would have been right. */
void limits_learn(const Step *step, const double *expected);

#endif
