/* The wells' controls under group limits and tubing-head pressures.
 *
 * What a well is given depends on what all can give, and that on what they are given. Each well is
 * known by its water cut and by its shut-in pressure, at which it would stand still if its cells
 * were held. These give the controls, and a solve under those gives them anew. Their fixed point is
 * found with Anderson's acceleration: voidage replacement alone would hardly converge without,
 * since producers on pressure give back nearly all that is injected. */
#ifndef WELLS_REGULATION_H
#define WELLS_REGULATION_H

#include "solvers/anderson.h"
#include "wells/groups.h"

typedef struct {
    double *known;   /* the shut-in pressures and then the cuts from which the controls have come */
    bool *dead;      /* each well: it has been given up, for failing to lift its fluid */
    WellMode *modes; /* of the solve before */
    Anderson anderson;
    int rounds;
} Regulator;

/* Collective. Sets the controls for a first solve, from the cells' pressures as offsets from the
 * datum. If no well needs it, the regulator is idle. */
Regulator regulator_start(Wells *wells, const Model *model, const double *pressure, double datum);

/* After a solve: sets the controls anew, and returns true, unless they are right as they are. */
bool regulator_adjust(Regulator *regulator, Wells *wells, const Model *model);
void regulator_free(Regulator *regulator);

/* Collective. The share of the wells' flow that their groups would give to others at these
 * pressures of the cells. */
double regulator_shift(const Wells *wells, const Model *model, const double *pressure);

/* Each well's capacity and potential at these shut-in pressures and cuts, in a new array. */
Offer *offers_at(const Wells *wells, const Model *model, const double *shut_in, const double *cut);

/* The rates and cuts that the wells have, in a new array. */
Offer *offers_as_solved(const Wells *wells, const Model *model);

#endif
