/* How good a step's forecast of the saturation has been, once the step has been taken. */
#ifndef STEP_HINDSIGHT_H
#define STEP_HINDSIGHT_H

#include "step/step.h"

/* Whether the forecast was blind: there was no flow before, or a control has changed it much. */
bool hindsight_was_blind(const Step *step);

/* Collective. By how much the forecast has misjudged the rates of the wells on pressure, as a share
 * of all wells' flow. The response cannot tell that if the forecast has run ahead to the step's
 * end. The wells must have been evaluated. */
double hindsight_miss(const Step *step);

/* Collective. Gives the state the forecast that would have been right, for a repeat of the step. */
void hindsight_learn(const Step *step);

#endif
