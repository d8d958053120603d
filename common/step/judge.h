/* Accepts or rejects a step that its stages have taken. */
#ifndef STEP_JUDGE_H
#define STEP_JUDGE_H

#include "pressure/response.h"
#include "step/step.h"

/* Collective; PETSc must have been started if the step has a flow. Returns whether the step is
 * accepted, and then gives it its reports. Either way it updates the time stepper, and the state's
 * forecast if the step is to be repeated.
 *
 * Unless `own_pressure`, the flow is a user's: it has the solution's coefficients and wells, but
 * its pressures are left as they are. */
bool judge_step(Step *step, bool own_pressure);

/* Whether a rejected step's own pressure becomes the guess for the next try. The first step has no
 * other, unless fluid is stored: the state's pressure is then no guess, but where the step starts.
 */
static inline bool judge_keeps_pressure(const Model *model)
{
    return model->time == 0 && !model_stores_fluid(model);
}

/* Collective. The error of a step, from the response to the saturation of the end, whose ghosts
 * must be filled. */
Estimate estimate_step(const Step *step, const Response *response);

/* Whether the step's forecast of the saturation was blind: there was no flow before, or a control
 * has changed it much. */
bool hindsight_was_blind(const Step *step);

/* Collective. By how much the forecast has misjudged the rates of the wells on pressure, as a share
 * of all wells' flow. The response cannot tell that if the forecast has run ahead to the step's
 * end. The wells must have been evaluated. */
double hindsight_miss(const Step *step);

/* Collective. Gives the state the forecast that would have been right, for a repeat of the step. */
void hindsight_learn(const Step *step);

#endif
