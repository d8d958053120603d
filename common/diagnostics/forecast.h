/* The recovery that one set of streamlines promises by the case's end time. The lines stay where
 * they are, as stream tubes with Buckley and Leverett's solution in each, and their rates follow
 * the mobility in them and the wells' controls. */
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
