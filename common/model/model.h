/* All of a case but its fields: small enough for every rank to hold whole. SI units throughout. */
#ifndef MODEL_MODEL_H
#define MODEL_MODEL_H

#include "base/tool.h"
#include "grid/subgrid.h"
#include "io/output.h"
#include "model/group_specs.h"
#include "model/method.h"
#include "model/observation_specs.h"
#include "model/tracer_specs.h"

#include "props/rock_types.h"

/* The stated limits on the lists. */
enum { MOST_WELLS = 10000, MOST_BOUNDARIES = 10000, MOST_ROWS = 1000000 };
enum { MOST_COMPLETIONS = 100 * MOST_ROWS }; /* a vertical well has one in each layer */
enum { MOST_GROUPS = 10000, MOST_VFP_NUMBERS = 10 * MOST_ROWS };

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

/* Per m3 at the surface: what the wells' oil earns, and what their water costs. */
typedef struct {
    bool given;
    double oil, water, injection;
    double discount; /* per year */
} Prices;

typedef struct {
    Grid grid;
    Fluid fluid;
    Pvt pvt;
    RockType *rock_types; /* if there are any, they stand in for the fluid's curves */
    int rock_type_count;
    Method method;
    Prices prices;
    Boundary *boundaries;
    Well *wells;
    Control *controls;
    Completion *completions;
    Workover *workovers;   /* by rising time */
    Rescaling *rescalings; /* likewise */
    int rescaling_count;
    WellSegment *segments;
    char **group_names;           /* the field's comes first, unless there are none */
    GroupControl *group_controls; /* by rising time */
    VfpTable *vfp_tables;
    double *vfp_numbers;
    char **tracer_names;
    Tracer *tracers;
    Dose *doses;               /* by tracer, account and time */
    Observation *observations; /* by well, gauge and time */
    int tracer_count, dose_count, observation_count;
    int boundary_count, well_count, control_count, completion_count, workover_count, segment_count;
    int ordered_controls; /* so many of the first are known to be in the order of their times */
    int group_count, group_control_count, vfp_table_count, vfp_number_count;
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

/* Writes all of it, for a state that has no parent. */
void model_write(Output *output, const Model *model);

/* The controls alone, for a state whose parent has others. */
void controls_write(Output *output, const Model *model);

/* Writes the optional variables of the controls that a stage has dropped, as its input had them. */
void controls_restore(Output *output, const Input *changed, const Input *original);

/* The name of something in which the cases of two files differ, besides their end times and the
 * variables in `ignored`, as a new string; or null. The settings of the method count unless
 * `any_method`. */
char *model_difference(const Input *a, const Input *b, Words ignored, bool any_method);

/* Frees every array and name that the model points to. */
void model_free(Model *model);

/* A control that has no limits but these, for a well as it is now. */
Control control_plain(const Model *model, int well, double time, ControlMode mode, double rate,
                      double pressure);

/* Gives a well this control at a time, unless it has one of its own then. */
void model_ensure_control(Model *model, Control control, double time);

/* Whether two controls differ in nothing but their wells and times. */
bool controls_are_alike(const Control *a, const Control *b);

/* A control without limits, for a group. */
GroupControl group_control_plain(int group, double time);
bool group_controls_are_alike(const GroupControl *a, const GroupControl *b);

/* Moves the clock, and gives each well the kind and the depth of its control. */
void model_set_time(Model *model, double time);

/* Whether a well has a completion in each layer of its column, open or not, and no other. */
bool model_well_is_column(const Model *model, const Well *well);

/* Sets each well's first completion and their count. Returns false if they are out of order. */
bool model_index_completions(Model *model);

/* What is wrong with a segment, as a constant string, or null. */
const char *segment_fault(const Model *model, int segment);

/* Each completion's connection factor at the model's time, m3, in a new array. It is NaN where it
 * follows from the cell. */
double *model_factors(const Model *model);

static inline bool completion_is_open(const Completion *completion)
{
    return completion->length[X] > 0 || completion->length[Y] > 0 || completion->length[Z] > 0;
}

/* The boundary that has the outer face on one side (0 low, 1 high) of a cell, or -1. */
int boundary_at(const Model *model, const int at[AXES], int axis, int side);

/* Whether gravity or capillary pressure moves the phases past each other. */
bool model_has_countercurrent(const Model *model);

static inline bool model_is_compressible(const Model *model)
{
    return model->pvt.region_count > 0;
}

bool model_has_aquifers(const Model *model);

/* Whether the oil of any well has gas dissolved in it. */
bool model_has_gas(const Model *model);

/* Whether the cells or an aquifer can store fluid, so that the pressure has a history. */
static inline bool model_stores_fluid(const Model *model)
{
    return model_is_compressible(model) || model_has_aquifers(model);
}

/* Whether the rate of some control so far depends on what the wells produce. */
bool model_has_limits(const Model *model);

/* The control of a well during the step that starts at the model's time. */
Control model_control(const Model *model, int well);

/* The same for every well, and for every group, in a new array. */
Control *model_controls(const Model *model);
GroupControl *model_group_controls(const Model *model);

/* Gives a control the time and the rates of another. */
void control_retune(Control *control, const Control *other);

/* The controls that take effect, without those of aquifers, by time and well. The new array ends in
 * null. */
const Control **model_sorted_controls(const Model *model);

/* The groups, each after its parent, in a new array. Fails if they form no tree. */
int *model_group_order(const Model *model, const GroupControl *groups);

/* Warns of each group that has a limit, but never a well that this could bind. */
void model_warn_of_empty_groups(const Model *model);

bool group_has_limits(const GroupControl *group, int role);
bool control_has_economics(const Control *control);

/* Whether, at the model's time, the run decides on any well's control: for a group's limit, a
 * tubing-head pressure, an economic limit or a test. */
bool model_has_rules(const Model *model);

/* The time at which the next step ends: after `step`, or the case's step if that is 0, but no
 * later than the next change of a control. The case's step also lands on the end time, and passes
 * the changes at its inner reports. */
double model_next_time(const Model *model, double step);

static inline double model_step_length(const Model *model)
{
    return model_next_time(model, 0) - model->time;
}

/* The time of the state that a run writes after the one at `time`. Like steps, states land on each
 * change of a control and on the end time. */
double model_next_report(const Model *model, double time);

/* Whether some well's or group's control, or some transmissibility, changes at this time. */
bool model_changes_at(const Model *model, double time);

/* The latest such time up to the model's, or 0. */
double model_last_change(const Model *model);

/* Whether all that changes at this time is the rates of open wells, and each is within a factor of
 * what it is at the model's time. */
bool model_only_retunes_at(const Model *model, double time, double factor);

/* Whether a tracer's dose changes between the model's time and this one. */
bool model_doses_change_before(const Model *model, double time);

/* Whether two times are the same but for rounding. */
bool model_same_time(const Model *model, double a, double b);

/* Whether the first is earlier by more than that. */
static inline bool model_is_before(const Model *model, double a, double b)
{
    return a < b && !model_same_time(model, a, b);
}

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

/* The ends of a line, and the two ways through an account. */
enum { INLET, OUTLET, LINE_ENDS };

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

/* Puts the doses in their order. */
void model_sort_doses(Model *model);

/* Those of one tracer and account, and their number. */
const Dose *model_doses(const Model *model, int tracer, int account, int *count);

/* The mean of their concentrations over a time. */
double model_mean_dose(const Model *model, int tracer, int account, double from, double to);

/* The saturation of what enters through an account. */
double model_inlet_saturation(const Model *model, int account);

#endif
