/* A quick estimate of the recovery at the case's end time, from one set of streamlines. They
 * stay fixed, as streamtubes with the Buckley-Leverett solution in each, whose rates follow their
 * mobilities and the wells' controls. */
#ifndef DIAGNOSTICS_FORECAST_H
#define DIAGNOSTICS_FORECAST_H

#include "diagnostics/diagnosis.h"

/* From the model's time to its end. */
typedef struct {
    double oil;      /* m3 at the surface */
    double recovery; /* its share of the oil that is now in place */
    double injected; /* pore volumes */
} Forecast;

Forecast forecast_of(const Diagnosis *diagnosis);

#endif
