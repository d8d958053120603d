/* How a case is put to OPM Flow. The deck's writer and the reader of its results both derive the
 * plan from the same state, so nothing else has to pass between them. */
#ifndef ECLIPSE_FLOW_PLAN_H
#define ECLIPSE_FLOW_PLAN_H

#include "state/state.h"

/* The deck's metric units, in SI. */
#define BAR 1e5
#define DAY 86400.0
#define CENTIPOISE 1e-3
#define MILLIDARCY 9.869232667160130e-16

typedef struct {
    int at[AXES];
    double transmissibility; /* m3 */
} Junction;

/* Flow has neither boundary conditions nor sources that suit us, so wells stand in for them. */
typedef struct {
    int account;
    bool injects;
    Control control;
    int first, count; /* of the plan's connections */
} StandIn;

/* The deck's wells are those of the model and then the stand-ins; well w is named by
 * plan_well_letter() and w + 1. */
typedef struct {
    const State *state;
    double *pressure; /* the field that the run starts from */
    double lift;      /* Pa: added to every pressure, since Flow's must stay positive */
    double gain;      /* multiplies pore volumes, permeabilities and rates, for a tiny case */
    double *times;    /* the start, and then the end of each step */
    int steps;
    StandIn *stand_ins;
    Junction *connections;
    int stand_in_count, connection_count;
} Plan;

/* Reads the permeability and the pressure of a state, which one rank must hold whole and which
 * must outlive the plan. Fails on what Flow cannot simulate. */
Plan plan_create(State *state);
void plan_free(Plan *plan);

static inline int plan_wells(const Plan *plan)
{
    return plan->state->model.well_count + plan->stand_in_count;
}

/* Another letter keeps results from being read with a gain that their deck did not have. */
static inline char plan_well_letter(const Plan *plan)
{
    return plan->gain == 1 ? 'W' : 'M';
}

#endif
