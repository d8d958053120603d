/* How good a step's forecast of the saturation has been, once the step has been taken. */
#ifndef STEP_HINDSIGHT_H
#define STEP_HINDSIGHT_H

#include "step/step.h"

/* Whether it has come from no flow, or from one that a control has changed. */
bool hindsight_was_blind(const Step *step);

/* Collective. The share of the wells' flow by which it has misjudged what those on pressure can
 * take. The response cannot tell that if the forecast has run ahead to the step's end. The wells
 * must have been weighed. */
double hindsight_miss(const Step *step);

/* Collective. Gives the carry the forecast that would have been right. */
void hindsight_learn(const Step *step);

#endif
