/* What has been measured at the wells. It changes nothing in a run. */
#ifndef MODEL_OBSERVATION_SPECS_H
#define MODEL_OBSERVATION_SPECS_H

/* What a well's columns of the summary hold. Rates are at the surface, and means over time. */
typedef enum {
    GAUGE_INJECTION_RATE,
    GAUGE_WATER_RATE,
    GAUGE_OIL_RATE,
    GAUGE_LIQUID_RATE,
    GAUGE_WATER_CUT,
    GAUGE_PRESSURE,
    GAUGES
} Gauge;

/* A rate or a cut is the mean from one time to the other, and a pressure is that of the later. */
typedef struct {
    int well;
    Gauge gauge;
    double from, time;
    double value; /* SI */
    double error; /* its standard deviation: the misfit is the sum of (miss / error)^2 */
} Observation;

#endif
