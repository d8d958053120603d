/* All of a case but its fields: small enough for every rank to hold whole. SI units throughout. */
#ifndef STATE_MODEL_H
#define STATE_MODEL_H

#include "grid/subgrid.h"
#include "io/output.h"
#include "props/fluid.h"
#include "props/rock_types.h"
#include "state/method.h"

/* The stated limits on the lists. */
enum { MOST_WELLS = 10000, MOST_BOUNDARIES = 10000, MOST_ROWS = 1000000 };

/* A range that keeps every face runs from -UNBOUNDED to UNBOUNDED. */
#define UNBOUNDED 1e30

/* Where two boundaries claim a face, the later one has it. */
typedef struct {
    char *name;
    int sides;             /* bit 2 * axis + side, side 0 being the low one */
    double range[AXES][2]; /* of face centres, ends included */
    bool fixes_pressure;   /* otherwise the outflow */
    double pressure, gradient[AXES];
    double outflow;    /* m/s */
    double saturation; /* of what enters */
} Boundary;

/* A cell that a well passes. A well's completions follow each other along its bore, from the
 * heel on. */
typedef struct {
    int well;
    int at[AXES];
    double depth;
    double length[AXES]; /* of the open bore along each axis, m; all 0 where it is closed */
    int segment;         /* of the model's, if its well has any */
    double bore_depth;   /* at which such a well's bore passes the cell */
} Completion;

/* What changes the pressure along a segment beside the weight. Acceleration comes with friction. */
typedef enum { LOSSES_NONE, LOSSES_FRICTION, LOSSES_ACCELERATION } Losses;

/* A piece of a bore. A well's segments follow each other, each after its outlet. The first is its
 * own outlet, and has only a depth. */
typedef struct {
    int well, outlet;
    Losses losses;
    double depth; /* of its node, the end away from the outlet */
    double length, diameter, roughness, area;
} WellSegment;

/* From its time on, a completion has this NNC factor. One that has any workover is closed
 * before its first. The factor of any other follows from its cell. */
typedef struct {
    int completion;
    double time;   /* at which a control of its well changes too */
    double factor; /* m3, for TPFA; in an aquifer, the cell's share of the whole */
} Workover;

typedef enum { AQUIFER_NONE, AQUIFER_FETKOVICH, AQUIFER_CARTER_TRACY } AquiferKind;

/* Its volumes are at the surface. */
typedef struct {
    AquiferKind kind;
    double pressure; /* at time 0, at the well's depth */
    double storage;  /* what it gives up as its pressure falls, m3/Pa */
    double time;     /* its time constant, s */
    double density;  /* of its water, kg/m3 */
    Law influence;   /* Carter and Tracy's pressure by the time, both without dimension */
} Aquifer;

/* An aquifer is booked as an injector on pressure, whose control needs only to be open. */
typedef struct {
    char *name;
    bool injects;     /* by the control at the model's time, and so is the depth */
    int column[2];    /* position of its head along x and y, from 0 */
    int first, count; /* of the model's completions */
    double radius, skin;
    double depth; /* at which the bottom-hole pressure is given */
    Aquifer aquifer;
} Well;

static inline bool well_is_aquifer(const Well *well)
{
    return well->aquifer.kind != AQUIFER_NONE;
}

typedef enum { CONTROL_SHUT, CONTROL_RATE, CONTROL_PRESSURE, CONTROL_RATE_LIMITED } ControlMode;

/* Rates of the two phases and of both at the surface, and of both at reservoir conditions. */
enum { LIMIT_LIQUID = PHASES, LIMIT_RESERVOIR, LIMITS };

/* What becomes of a well that cannot flow at its pressure. It is stopped for as long as that lasts,
 * or else stopped or shut until its next control. */
typedef enum { CLOSURE_NONE, CLOSURE_STOP, CLOSURE_SHUT } Closure;

/* Holds from its time until the well's next control. A well is shut before its first.
 * A well on rate has the largest that all its limits allow. None is negative, for both kinds of
 * well, and those that it lacks are UNBOUNDED. */
typedef struct {
    int well;
    double time;
    ControlMode mode;
    double rate; /* of both phases, at the reference pressure */
    double pressure;
    double limit[LIMITS];
    double voidage[PHASES]; /* surface rates whose volume in the rock joins LIMIT_RESERVOIR */
    double depth;
    bool injects;
    bool one_way; /* no completion may flow against the well */
    bool history; /* it states what was observed, so nothing may optimise it */
    double moved; /* the part of the rate that rebalancing has added, or taken if negative */
    Closure closure;
    double uptime; /* the share of the time for which it runs; limits and factors include it */

    /* Reservoir conditions: the mean pressure of a region and the laws of a PVT region, both
     * from 1. With 0 they are the field's pressure and the laws at the first open completion. */
    int region, pvt_region;
} Control;

typedef struct {
    Grid grid;
    Fluid fluid;
    Pvt pvt;
    RockType *rock_types; /* if there are any, they stand in for the fluid's curves */
    int rock_type_count;
    Method method;
    Boundary *boundaries;
    Well *wells;
    Control *controls;
    Completion *completions;
    Workover *workovers; /* by rising time */
    WellSegment *segments;
    int boundary_count, well_count, control_count, completion_count, workover_count, segment_count;
    bool in_columns; /* each well has a completion in every layer of its column, and no other */
    double time, step, end; /* a stage takes just `step`; a run, steps of at most that */
    double longest;         /* if not 0, a run's steps may be as long as this instead */
    double report;          /* the time between the states of a run, or its mean */
    double *dates;          /* the rising times of those states, if they are listed */
    int date_count;
    double *multiplier_times; /* rising: those at which transmissibilities change */
    int multiplier_time_count;
    double *inner_reports; /* the times within the next step at which a run wants a state */
    int inner_report_count;
    char *name; /* of the file that it came from, for messages */
} Model;

/* Reads and checks the model of a state. */
Model model_read(const Input *input);

/* Writes all of it, for a state that has no source. */
void model_write(Output *output, const Model *model);

/* The controls alone, for a state whose source has others. */
void controls_write(Output *output, const Model *model);

/* The name of something in which the cases of two files differ, besides their end times, as a new
 * string; or null. */
char *model_difference(const Input *a, const Input *b);

/* Frees every array and name that the model points to. */
void model_free(Model *model);

/* A control that has no limits but these, for a well as it is now. */
Control control_plain(const Model *model, int well, double time, ControlMode mode, double rate,
                      double pressure);

/* Moves the clock, and gives each well the kind and the depth of its control. */
void model_set_time(Model *model, double time);

/* Gives every well a completion in each layer of its column, open[well x layers + layer] or not. */
void model_complete_columns(Model *model, const bool *open);

/* Sets each well's first completion and their count. Returns false if they are out of order. */
bool model_index_completions(Model *model);

/* What is wrong with a segment, as a constant string, or null. */
const char *segment_fault(const Model *model, int segment);

/* Each completion's factor at the model's time, in a new array: NaN if it follows from the cell. */
double *model_factors(const Model *model);

static inline bool completion_is_open(const Completion *completion)
{
    return completion->length[X] > 0 || completion->length[Y] > 0 || completion->length[Z] > 0;
}

/* Whether gravity or capillary pressure moves the phases past each other. */
bool model_has_countercurrent(const Model *model);

static inline bool model_is_compressible(const Model *model)
{
    return model->pvt.region_count > 0;
}

bool model_has_aquifers(const Model *model);

/* Whether the cells or an aquifer can store fluid, so that the pressure has a history. */
static inline bool model_stores_fluid(const Model *model)
{
    return model_is_compressible(model) || model_has_aquifers(model);
}

/* Whether the rate of some control depends on what its well produces. */
bool model_has_limits(const Model *model);

/* The variable that holds the rate of each completion. */
static inline const char *model_completion_rates(const Model *model)
{
    return model->in_columns ? "perforation_rate" : "completion_rate";
}

/* The control of a well during the step that starts at the model's time. */
Control model_control(const Model *model, int well);

/* The time at which the next step ends: after `step`, or the case's step if that is 0, but no
 * later than the next change of a control. The case's step also lands on the end time. */
double model_next_time(const Model *model, double step);

static inline double model_step_length(const Model *model)
{
    return model_next_time(model, 0) - model->time;
}

/* The time of the state that a run writes after the one at `time`. Like steps, states land on each
 * change of a control and on the end time. */
double model_next_report(const Model *model, double time);

/* Whether some well's control, or some transmissibility, changes at this time. */
bool model_changes_at(const Model *model, double time);

/* Whether two times are the same but for rounding. */
bool model_same_time(const Model *model, double a, double b);

/* Whether a time is the end time or later. */
bool model_has_ended(const Model *model, double time);

static inline Subgrid model_subgrid(const Model *model)
{
    return subgrid_into(&model->grid, (int)model->method.subcells);
}

/* The order of the pressure's basis; TPFA's is 0. */
static inline int model_order(const Model *model)
{
    return model->method.pressure == PRESSURE_DG ? model->method.order : 0;
}

/* Flow in and out of the rock is booked to accounts: the boundaries, then the wells, and last
 * one for the rest, which is the sources and any flux through a face of no boundary. */
static inline int model_accounts(const Model *model)
{
    return model->boundary_count + model->well_count + 1;
}

/* The well of an account, or null. */
static inline const Well *model_account_well(const Model *model, int account)
{
    int w = account - model->boundary_count;
    return w >= 0 && w < model->well_count ? &model->wells[w] : NULL;
}

/* Whether an account is a wellbore, in which fluids mix. An aquifer is not. */
static inline bool model_account_is_bore(const Model *model, int account)
{
    const Well *well = model_account_well(model, account);
    return well && !well_is_aquifer(well);
}

const char *model_account_name(const Model *model, int account);

/* The saturation of what enters through an account. */
double model_inlet_saturation(const Model *model, int account);

#endif
