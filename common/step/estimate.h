/* The error of a step: how differently the water would move, had the flow been that of the step's
 * end. It is a share of the water that does move. */
#ifndef STEP_ESTIMATE_H
#define STEP_ESTIMATE_H

#include "pressure/response.h"
#include "step/step.h"

/* Collective. For the response to the saturation of the end, whose ghosts must be filled. */
Estimate estimate_step(const Step *step, const Response *response);

#endif
