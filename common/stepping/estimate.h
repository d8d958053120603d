/* The error of a step: how differently the water would move, had the flow been that of the step's
 * end. It is a share of the water that does move. */
#ifndef STEPPING_ESTIMATE_H
#define STEPPING_ESTIMATE_H

#include "lines/flow.h"
#include "pressure/response.h"
#include "stepping/pace.h"

/* Collective; PETSc must have been started. `advected` is the saturation before gravity has acted,
 * and `reached` that after, with its ghosts filled. `moved` has passed each account, as at the
 * reference pressure. */
Estimate estimate_step(const Solved *solved, const Flow *flow, const double *advected,
                       const double *reached, Streams *moved);

#endif
