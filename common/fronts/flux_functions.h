/* The functions of the saturation in the split equation, made piecewise linear. */
#ifndef FRONTS_FLUX_FUNCTIONS_H
#define FRONTS_FLUX_FUNCTIONS_H

#include "fronts/riemann.h"
#include "model/model.h"

/* The fractional flow. It is exact at the saturation of every inlet. */
FluxFunction advective_flux(const Model *model);

/* One over the total mobility, Pa s. */
FluxFunction resistance_curve(const Fluid *fluid);

/* The product of the two mobilities over their sum, 1/(Pa s). */
FluxFunction gravity_flux(const Fluid *fluid);

/* The time of flight that the paper's lines must span for a step, s. */
double paper_reach(const Model *model, double step);

#endif
