/* The pressure and the wells at the reports within a step. */
#ifndef PRESSURE_TRANSIENT_H
#define PRESSURE_TRANSIENT_H

#include "wells/wells.h"

/* Each array has a row for each report. With no reports, the flow has been steady. */
typedef struct {
    int count;
    double *pressure; /* a field of the means */
    double *well_pressure;
    WellMode *well_mode;
    double *progress; /* of each account: the share of the step's net flow that has passed it */
} Transient;

Transient transient_create(const State *state, int count);
void transient_free(Transient *transient);

/* Collective. For the reports within the model's next step; empty if the file has none. */
Transient transient_read(const State *state);

/* It must live until the output is closed. */
void transient_write(Output *output, const State *state, const Transient *transient);

#endif
