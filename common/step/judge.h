/* Accepts or rejects a step that its stages have taken. */
#ifndef STEP_JUDGE_H
#define STEP_JUDGE_H

#include "step/step.h"

/* Collective; PETSc must have been started if the step has a flow. Returns whether the step is
 * accepted, and then gives it its reports. Either way it updates the time stepper, and the state's
 * forecast if the step is to be repeated.
 *
 * Unless `own_pressure`, the flow is a user's: it has the solution's coefficients and wells, but
 * its pressures are left as they are. */
bool judge_step(Step *step, bool own_pressure);

#endif
