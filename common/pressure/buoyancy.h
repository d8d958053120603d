/* What gravity and capillary pressure add to the drop of the pressure along each link. */
#ifndef PRESSURE_BUOYANCY_H
#define PRESSURE_BUOYANCY_H

#include "pressure/coefficients.h"

/* Sets the links' weights in a medium that has its pressure, for a saturation with its ghosts. If
 * asked, it sets their lifts too. */
void weights_of_links(Medium *medium, const State *state, const double *saturation, bool lifts);

/* How fast water's share of the flow rises with a cell's saturation. A chord stands in where it
 * does not. */
double weights_steepness(const State *state, Cell cell);

#endif
