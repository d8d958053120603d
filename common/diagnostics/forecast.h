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

enum { MOST_INTERVALS = 24 };

/* Where the pressure is lost along the rate-weighted mean line. Interval s lies between place[s]
 * and place[s + 1], which are fractions of the time of flight from the inlet, and takes share[s] of
 * the drop in potential. */
typedef struct {
    int count;
    double place[MOST_INTERVALS + 1]; /* rising from 0 to 1 */
    double share[MOST_INTERVALS];
} PressureLoss;

extern const PressureLoss EVEN_PRESSURE_LOSS;

/* The profile in the diagnosed file's pressure, less the head of a fluid of this density,
 * kg/m3. */
PressureLoss pressure_loss_of(const Diagnosis *diagnosis, const double *well_pressure,
                              double density);

/* The field as a single tank, which gives its total rate at a later time. */
typedef struct {
    const Diagnosis *diagnosis;
    const double *pressure; /* of each well, as solved */
    double drawdown;        /* Pa between either end and the tank, as solved */
} Throughput;

/* Warns of each well that opens later: it has no lines yet, and so cannot be counted. */
Throughput throughput_create(const Diagnosis *diagnosis, const double *well_pressure);

/* The rate, m3/s, if the conductance is this multiple of the solved one and the producers have
 * this water cut. */
double throughput_at(const Throughput *throughput, double time, double conductance,
                     double water_cut);

#endif
