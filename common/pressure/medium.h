/* What the pressure sees of the fluids in each cell, during one step. */
#ifndef PRESSURE_MEDIUM_H
#define PRESSURE_MEDIUM_H

#include "model/inflow.h"

/* Fields, with their ghosts filled. */
typedef struct {
    double step; /* s */
    double *saturation;
    double *mobility; /* total, 1/(Pa s) */
    double *density; /* of what flows at the start, kg/m3; null without gravity, or if the cells are
                        not boxes */

    /* Pa s/m3: the weight that a flow along an axis adds to a box in the step, over that flow.
     * Null where gravity has no part along the axis. */
    double *lift[AXES];

    /* The pressure before the step, at which the fluids are taken. Null if it does not matter. */
    double *pressure;

    /* Null unless the model is compressible. A cell takes up storage x (its pressure - resting),
     * m3/s. The others have a field for each phase, as in a Squeeze. */
    double *storage, *resting;
    double *fluidity, *phase_density;

    /* Null if the state is plain. For each link: its drive besides the drop of the pressure, Pa,
     * and its own lift. */
    double *weight[WAYS], *link_lift[WAYS];
} Medium;

/* Collective. For the step that starts at a state, which must have been read for a pressure. */
Medium medium_forecast(const State *state);

/* The same, for a state whose pressure has since been replaced by that of the step. */
Medium medium_recall(const State *state);

/* The same, had it been known to have this saturation, whose ghosts must be filled. */
Medium medium_revise(const Medium *forecast, const State *state, const double *saturation);

/* Without any look ahead: what a pressure stage of the user's own is taken to see. */
Medium medium_frozen(const State *state);

/* One fluid of unit mobility, without weight or storage. */
Medium medium_of_rock(const State *state);

void medium_free(Medium *medium);

/* Collective. Given the wells' `rate` during this step, the aquifers are those of the step after.
 */
void medium_weigh_wells(const Medium *medium, const State *state, const double *rate, Wells *wells);

/* Writes what medium_recall() needs. The medium must live until the output is closed. */
void medium_write(Output *output, const Domain *domain, const Medium *medium);

#endif
