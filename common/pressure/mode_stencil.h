/* The diagonal blocks of the pressure's operator, one for each mode. */
#ifndef PRESSURE_MODE_STENCIL_H
#define PRESSURE_MODE_STENCIL_H

#include "pressure/scheme.h"
#include "solvers/stencil.h"

/* For mode 0 the TPFA operator, which is SWIPG's Schur complement on smooth means. For any other
 * mode SWIPG's own block of that mode, less the tensor's off-diagonal terms. */
Stencil stencil_of_mode(const Scheme *scheme, int mode);

#endif
