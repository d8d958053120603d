/* What gravity and capillary pressure add to the drop of the pressure along each link. */
#ifndef PRESSURE_WEIGHTS_H
#define PRESSURE_WEIGHTS_H

#include "model/state.h"

/* The arrays are for every way, and new. The fields have their ghosts; `pressure` may be null if
 * the model is incompressible. */
void weights_of_links(const State *state, const double *saturation, const double *pressure,
                      double *weight[WAYS]);

/* Pa s/m3: the weight that a flow along a link adds to it in a step, over that flow. */
void weights_lifted(const State *state, const double *pressure, double step, double *lift[WAYS]);

/* How fast water's share of the flow rises with a cell's saturation. A chord stands in where it
 * does not. */
double weights_steepness(const State *state, Cell cell);

#endif
