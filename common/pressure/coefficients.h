/* The coefficients of the pressure equation in each cell during one step: the mobility, the density
 * and the storage. */
#ifndef PRESSURE_COEFFICIENTS_H
#define PRESSURE_COEFFICIENTS_H

#include "wells/inflow.h"

/* What a cell's curves give at some saturation. */
typedef struct {
    double mobility[PHASES], capillary; /* the former at the reference pressure */
} CurveValues;

/* Fields, with their ghosts filled. */
typedef struct {
    double step; /* of the transport, s */

    /* The pressure's own step within it, and what each well has put in before that, m3 at the
     * surface. */
    double time, length;
    double *injected;

    bool unflooded; /* no injector has yet put water into its cells */
    double *saturation;
    double *phase_mobility; /* there, at the reference pressure: a field for each phase */
    double *mobility;       /* total, 1/(Pa s) */
    double *density; /* of what flows at the start, kg/m3; null without gravity, or if the cells are
                        not boxes */

    /* The buoyancy resistance, Pa s/m3: the weight that a flow along an axis adds to a cell during
     * the step, over that flow. Null where gravity has no component along the axis. */
    double *buoyancy[AXES];

    /* The pressure at which the fluids' properties are taken. Null if it does not matter. */
    double *pressure;

    /* The rest is null unless the model is compressible. Near that pressure an owned cell holds
     *
     *     volume + compliance x the rise of the pressure + swelling x the water that has replaced
     * oil,
     *
     * and in the pressure's step it takes up storage x (its pressure - resting), m3/s. */
    double *volume, *compliance, *swelling;
    double *storage, *resting;
    double *fraction;                            /* water's share of the mobility */
    double *mobility_multiplier, *phase_density; /* a field for each phase, as in a PvtFactors */

    /* Null if the state is plain. For each connection: what gravity and capillarity add to the
     * pressure drop, Pa, and its buoyancy resistance. */
    double *weight[FAMILIES], *connection_buoyancy[FAMILIES];
    CurveValues *weighed; /* for each cell, at the saturation of those weights */
} Coefficients;

/* Collective. For the step that starts at a state, which must have been read for a pressure. The
 * `pressure` has its ghosts filled, and may be null if the model is incompressible. */
Coefficients coefficients_forecast(const State *state, const double *pressure);

/* The same at another pressure, for less work. */
Coefficients coefficients_follow(const Coefficients *forecast, const State *state,
                                 const double *pressure);

/* The same, for a state whose pressure has since been replaced by that of the step. */
Coefficients coefficients_recall(const State *state);

/* The same, had it been known to have this saturation, whose ghosts must be filled. */
Coefficients coefficients_revise(const Coefficients *forecast, const State *state,
                                 const double *saturation);

/* Without any look ahead: what a pressure stage of the user's own is taken to see. */
Coefficients coefficients_frozen(const State *state);

/* One fluid of unit mobility, without weight or storage. */
Coefficients coefficients_of_rock(const State *state);

void coefficients_free(Coefficients *coeffs);

/* Sets the pressure's own step, and with it the storage. At first that is the transport's. */
void coefficients_set_step(Coefficients *coeffs, const State *state, double time, double length);

/* Collective. */
void coefficients_evaluate_wells(const Coefficients *coeffs, const State *state, Wells *wells);

/* The same for wells that have been solved. Their aquifers keep the pressures that they have, and
 * do not go back to those of the step's start. */
void coefficients_reevaluate_wells(const Coefficients *coeffs, const State *state, Wells *wells);

/* Writes what coefficients_recall() needs. They must live until the output is closed. */
void coefficients_write(Output *output, const Domain *domain, const Coefficients *coeffs);

/* For a state that is not plain. The first sets what is `weighed`, from a saturation with its
 * ghosts, and if asked the buoyancy resistances. The second then sets the weights. */
void buoyancy_weigh(Coefficients *coeffs, const State *state, const double *saturation,
                    bool resistances);
void buoyancy_of_connections(Coefficients *coeffs, const State *state);

/* The slope f' of a cell's fractional flow, but at least half of its mean over the mobile range. */
double fractional_flow_slope(const State *state, Cell cell);

#endif
