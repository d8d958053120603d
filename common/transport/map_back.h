/* Mapping from the lines back to the grid: each cell gains the water that its tubes have gained. */
#ifndef TRANSPORT_MAP_BACK_H
#define TRANSPORT_MAP_BACK_H

#include "transport/mapping.h"

/* Sets the step's saturations and subcells, and its forecast, which has run so many seconds more.
 */
void map_back(const Mapping *mapping, Advection *advection, double forecast);

#endif
