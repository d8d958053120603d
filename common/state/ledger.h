/* The material balance: what has entered and left the rock, for the field and for each account of
 * the model. Its volumes are at the surface. */
#ifndef STATE_LEDGER_H
#define STATE_LEDGER_H

#include "base/numbers.h"
#include "state/allocation.h"
#include "state/state.h"

#include <math.h>

/* A saturation this far above the residual, in a cell that fluid leaves, is water's arrival. */
#define DETECTION_THRESHOLD 1e-5

/* Streams that mostly cancel are what is left of fluid that a bore has only passed on. */
static inline double water_cut(const Streams flow)
{
    double water = flow[WATER_PRODUCED], oil = flow[OIL_PRODUCED];
    return water + oil > 0.5 * (fabs(water) + fabs(oil)) ? clamp(water / (water + oil), 0, 1) : 0;
}

/* What has entered the rock, less what has left it. */
static inline double net_inflow_of(const Streams flow)
{
    return flow[WATER_INJECTED] - flow[WATER_PRODUCED] - flow[OIL_PRODUCED];
}

/* The amounts of the tracers that pass the accounts lie in one array. After the model's accounts
 * comes one more, whose OUTLET is the decay. */
static inline int64_t tracer_slot(const Model *model, int tracer, int account, int end)
{
    return ((int64_t)tracer * (model_accounts(model) + 1) + account) * LINE_ENDS + end;
}

static inline int64_t tracer_slots(const Model *model)
{
    return tracer_slot(model, model->tracer_count, 0, 0);
}

typedef struct {
    Streams field_volume; /* m3 since time 0 */
    Streams field_flow;   /* m3/s, the mean since the state before */
    Streams *volume;      /* the same per account, but the last one's are not stored */
    Streams *flow;
    Allocation allocation; /* the same for each pair of accounts, as far as the steps have told */
    double *tracer_amount, *tracer_flow; /* the same in those slots */
    double *initial_tracer;
    double initial_water;  /* m3; set by the first step */
    double initial_oil;    /* likewise; NaN if a state has not noted it */
    double last_step;      /* the time since the state before; 0 before the first step */
    double steps;          /* since time 0; NaN if a state has not counted them */
    double detection_time; /* 0 until water has arrived */

    /* These grow a report at a time, so within one they are those of the last. */
    Streams *group_volume; /* m3 through the wells while they were in each group, or below it */
    double present_value;  /* of the wells' flows at the model's prices, discounted to time 0 */
} Ledger;

/* The empty ledger of time 0. */
Ledger ledger_create(const Model *model);
Ledger ledger_read(const Input *input, const Model *model);
void ledger_write(Output *output, const Ledger *ledger, const Model *model);
Ledger ledger_copy(const Ledger *ledger, const Model *model);
void ledger_free(Ledger *ledger);

/* The wells' part of the volumes, in a new array. */
Streams *ledger_well_volumes(const Ledger *ledger, const Model *model);

/* The integral of the discount factor over a period, s. */
double prices_discounted_time(const Prices *prices, double end, double length);

/* What a step has done by some time. Its volumes are at the reference pressure. */
typedef struct {
    double time;
    double *saturation;       /* a field */
    double *capacity;         /* as in a state */
    Streams *moved;           /* m3 through each account since the step began, on all ranks */
    Allocation allocation;    /* the same for each pair, if it is known */
    double outlet_saturation; /* the largest in any cell that fluid leaves the rock from */
    double *concentration, *tracer_moved; /* fields, or null without tracers; and slots */
} Snapshot;

void snapshot_free(Snapshot *snapshot);

/* A tracer's passage through some accounts, each way. */
typedef struct {
    double amount[LINE_ENDS], flow[LINE_ENDS];
    double concentration[LINE_ENDS]; /* the mean since the state before; 0 without water */
} TracerTotals;

/* Of the accounts from `first` up to `end`. */
TracerTotals ledger_tracer(const Ledger *ledger, const Model *model, int tracer, int first,
                           int end);

/* Declares the dimensions of the slots. */
void tracer_slots_declare(Output *output, const Model *model);

/* Collective. Books a step from the state's time and saturation until a snapshot. */
void ledger_book(Ledger *ledger, const State *state, const Snapshot *snapshot);

/* The reverse: gives a snapshot what has passed since the state before. */
void ledger_recall(const Ledger *ledger, const Model *model, Snapshot *snapshot);

/* Changes the period of the mean flows. It gains that of `other` if the sign is 1, and loses it if
 * the sign is -1. */
void ledger_merge(Ledger *ledger, const Ledger *other, int sign, const Model *model);

/* The model in the middle of a ledger's period, which ends at `end`. It owns nothing. */
Model ledger_period(const Ledger *ledger, const Model *model, double end);

/* Adds the flows of a period, which may be the ledger's own, to the groups' volumes and the present
 * value. They count as steady. */
void ledger_add_period(Ledger *ledger, const Ledger *period, const Model *model, double end);

/* Gives a ledger those totals of another. */
void ledger_take_totals(Ledger *ledger, const Ledger *from, const Model *model);

/* Sums of something that each well has, without the aquifers: for each group as it is at the
 * model's time, in a new array; and for all wells. The third takes the aquifers from the field. */
Streams *groups_sum(const Model *model, Streams *of_wells);
void wells_sum(const Model *model, Streams *of_wells, Streams sum);
void field_without_aquifers(const Model *model, const Streams field, Streams *of_wells,
                            Streams rest);

#endif
