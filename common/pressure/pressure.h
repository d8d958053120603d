/* The pressure of a step, and how a file holds it.
 *
 * Fluxes converge long before the cells balance, and a mean near 1e7 Pa is too coarse to balance
 * the most permeable cells at all. So what imbalance the stored pressure leaves is removed by a
 * TPFA solve, whose small result is stored apart as the remainder. */
#ifndef PRESSURE_PRESSURE_H
#define PRESSURE_PRESSURE_H

#include "pressure/scheme.h"

typedef struct {
    double *modes;     /* Pa: one field for each mode, and then room for a number for each well */
    double *remainder; /* Pa: a field, or null */
    int count;         /* of modes */
    int iterations;
} Pressure;

/* A copy of some first modes, which may be null, with zeros for the others. */
Pressure pressure_create(const State *state, const double *modes, int given);

/* Collective. Takes what sf-pressure has written from the state's previous step, and reads the
 * remainder, if the file has one. */
Pressure pressure_read(State *state, const Basis *basis);

/* The pressure must live until the output is closed. */
void pressure_write(Output *output, const Domain *domain, const Pressure *pressure);
void pressure_write_modes(Output *output, const Domain *domain, const double *modes, int count);

/* Collective. Moves the remainder into the means, once the velocity has been taken from both. */
void pressure_absorb_remainder(Pressure *pressure, const Domain *domain);

void pressure_free(Pressure *pressure);

#endif
