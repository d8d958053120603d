/* The verdict on a step that its rows have taken. */
#ifndef STEP_JUDGE_H
#define STEP_JUDGE_H

#include "step/step.h"

/* Collective; PETSc must have been started if the step has a flow. Returns whether the step stands,
 * and then gives it its reports. Either way the pace and the state's carry learn from it.
 *
 * Unless `own_pressure`, the flow is a user's: it has the solution's medium and wells, but its
 * pressures are left as they are. */
bool judge_step(Step *step, bool own_pressure);

#endif
