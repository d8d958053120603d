/* What gravity and capillary pressure add to the drop of the pressure along each connection. */
#ifndef PRESSURE_BUOYANCY_H
#define PRESSURE_BUOYANCY_H

#include "pressure/coefficients.h"

/* Sets the connections' weights in a medium that has its pressure, for a saturation with its
 * ghosts. If asked, it sets their lifts too. */
void buoyancy_of_connections(Coefficients *coeffs, const State *state, const double *saturation,
                             bool buoyancy);

/* How fast water's share of the flow rises with a cell's saturation. A chord stands in where it
 * does not. */
double fractional_flow_slope(const State *state, Cell cell);

#endif
