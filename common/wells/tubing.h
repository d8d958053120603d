/* What a well can give at its limits on the bottom-hole and on the tubing-head pressure. */
#ifndef WELLS_TUBING_H
#define WELLS_TUBING_H

#include "wells/wells.h"

typedef struct {
    double rate;     /* at the reference pressure, and not negative */
    double pressure; /* the bottom-hole limit that stands for both */
    double idle;     /* the same for a well that does not flow */
    bool lifts; /* false if the tubing needs more at every rate; the first two are then those of the
                   nearest miss */
} Potential;

/* With the well's cells held, so that its rate is its conductance times the distance of its
 * pressure from `shut_in`. The rate is UNBOUNDED if that is NaN, or if the well has no limit on a
 * pressure. */
Potential tubing_potential(const Wells *wells, const Model *model, int well, double shut_in,
                           double cut);

/* The tubing-head pressure of a well that has been solved; 0 without a table or a flow. */
double tubing_head_pressure(const Wells *wells, const Model *model, int well);

#endif
