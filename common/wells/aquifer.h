/* Analytic aquifers. Over a step, each gives a conductance times the excess of a pressure over the
 * rock's at the step's end, as an injector on pressure would. */
#ifndef WELLS_AQUIFER_H
#define WELLS_AQUIFER_H

#include "model/model.h"

typedef struct {
    double conductance; /* m3/(Pa s), at the surface */
    double pressure;    /* Pa */

    /* -d ln(conductance) / d ln(step): 0 for a plain resistance, and 1 for a tank whose pressure
     * follows the rock's. This share of the conductance acts as storage does. */
    double storing;
} AquiferLaw;

/* For a step from `time`, s, before which the aquifer has given `gain`, m3 at the surface. */
AquiferLaw aquifer_law(const Model *model, const Aquifer *aquifer, double time, double step,
                       double gain);

#endif
