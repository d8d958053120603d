/* What gravity and capillary pressure add to the drop of the pressure along each connection. */
#ifndef PRESSURE_BUOYANCY_H
#define PRESSURE_BUOYANCY_H

#include "pressure/coefficients.h"

/* Sets the connections' weights in coefficients that have their pressure, for a saturation with its
 * ghosts. If asked, it sets their buoyancy resistances too. */
void buoyancy_of_connections(Coefficients *coeffs, const State *state, const double *saturation,
                             bool buoyancy);

/* The slope f' of a cell's fractional flow, but at least half of its mean over the mobile range. */
double fractional_flow_slope(const State *state, Cell cell);

#endif
