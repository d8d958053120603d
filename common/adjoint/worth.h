/* The adjoint of one probe: what a small disturbance at some time is worth to it. */
#ifndef ADJOINT_WORTH_H
#define ADJOINT_WORTH_H

#include "adjoint/period.h"
#include "adjoint/probe.h"

typedef struct {
    /* At the time that has been reached, going backward. The first two are fields. */
    double *water;    /* of a m3 in the place of oil */
    double *pressure; /* of a Pa */
    double *aquifer;  /* of a m3 that each has given */
    double *volume;   /* of a m3/s in the period after: a vector of the pressure's system */

    /* The sums over the periods so far: the derivatives by the logarithms of the
     * transmissibilities, of the pore volumes, and of the permeabilities as far as they act through
     * terminals. */
    double *by_connection[FAMILIES], *by_pores, *by_permeability;
} Worth;

/* All zero. */
Worth worth_create(const State *state);
void worth_free(Worth *worth);

/* Collective. Goes from a period's end to its start. Sets the derivative by each well's control in
 * it: by its pressure if it is on that, and otherwise by its rate at the surface. */
void worth_step_back(Worth *worth, const Period *period, const Weights *weights,
                     double *by_control);

#endif
