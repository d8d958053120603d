/* The fast path of the SWIPG operator: order 1 with a diagonal tensor. */
#ifndef PRESSURE_SWIPG_LINEAR_H
#define PRESSURE_SWIPG_LINEAR_H

#include "pressure/scheme.h"

/* result = A u, as swipg_apply() gives it. */
void swipg_linear_apply(const Scheme *scheme, const double *u, double *result);

#endif
