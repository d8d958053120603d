/* The accumulation term of the pressure equation: what compressible cells hold, as the pressure's
 * own steps go by.
 *
 * Water and oil have different formation volume factors, so a cell holds more or less fluid after
 * one has replaced the other. The pressure anticipates that by an upwind balance of the water,
 * which has the right total. Where the transport then moves the water otherwise, a cell has a
 * volume error, the leftover, which the next steps remove. Its total comes from misjudged water
 * cuts, and so waits in a compartment where no well flows: it would only make the pressure drift.
 */
#ifndef PRESSURE_ACCUMULATION_H
#define PRESSURE_ACCUMULATION_H

#include "pressure/velocity.h"

/* What a flow brings, m3/s. */
typedef struct {
    double *volume;  /* a field; null unless the model is compressible */
    double *water;   /* the same for the water that replaces oil */
    double *account; /* through each of the model's, on all ranks */
} Inflows;

/* Collective. The wells have their rates. */
Inflows inflows_of(const Scheme *scheme, const Velocity *velocity, const Wells *wells);

/* The guess before the first solve of a step. */
Inflows inflows_forecast(const State *state, const Coefficients *coeffs);
void inflows_free(Inflows *inflows);

/* Fields, which are null unless the model is compressible. */
typedef struct {
    double *volume, *water; /* m3; the latter has replaced oil since the transport's step began */
    double *leftover;       /* m3/s */
    double *waiting;        /* the part of that which waits; null if none does */
    bool *flowing;          /* the wells for which that was found */
} Accumulation;

/* For coefficients at the state's own pressure. The leftover is a source until the time `due`. */
Accumulation accumulation_create(const State *state, const Coefficients *coeffs, double due);
void accumulation_free(Accumulation *held);

/* Collective. Finds what must wait under these wells. */
void accumulation_hold_back(Accumulation *held, const State *state, const Wells *wells);

/* Sets the resting pressures of the coefficients, for their step. */
void accumulation_store(const Accumulation *held, const Inflows *expected, const State *state,
                        Coefficients *coeffs);

/* The residual of the volume balance: what the cells would hold after a step of this length, less
 * what they can hold by the coefficients, as a rate over that step, m3/s. */
void accumulation_misfit(const Accumulation *held, const Inflows *inflows, const State *state,
                         const Coefficients *coeffs, double length, double *misfit);

void accumulation_advance(Accumulation *held, const Inflows *inflows, const State *state,
                          double length);

#endif
