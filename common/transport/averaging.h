/* The end of the conservative transport: the cells take back what their tubes have gained. */
#ifndef TRANSPORT_AVERAGING_H
#define TRANSPORT_AVERAGING_H

#include "transport/cells.h"

/* Sets the step's saturations and parts, and its forecast, which has run so many seconds more. */
void average_back(const Cells *cells, Advection *step, double forecast);

#endif
