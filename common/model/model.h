/* All of a case but its fields: small enough for every rank to hold whole. SI units throughout. */
#ifndef MODEL_MODEL_H
#define MODEL_MODEL_H

#include "files/output.h"
#include "model/fluid.h"

/* The stated limits on the lists. */
enum {
    MOST_WELLS = 10000,
    MOST_BOUNDARIES = 10000,
    MOST_ROWS = 1000000,
    MOST_STOPS = 63,
    MOST_LINES = 1000
};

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

/* A vertical well. */
typedef struct {
    char *name;
    bool injects;
    int column[2]; /* position along x and y, from 0 */
    bool *open;    /* for each layer of the grid */
    double radius, skin;
    double depth; /* at which the bottom-hole pressure is given */
} Well;

typedef enum { CONTROL_SHUT, CONTROL_RATE, CONTROL_PRESSURE, CONTROL_RATE_LIMITED } ControlMode;

/* Holds from its time until the well's next control. A well is shut before its first. */
typedef struct {
    int well;
    double time;
    ControlMode mode;
    double rate; /* not negative, for both kinds of well */
    double pressure;
} Control;

typedef enum { PRESSURE_DG, PRESSURE_TPFA } PressureMethod;
typedef enum { TRANSPORT_CONSERVATIVE, TRANSPORT_PAPER } Transport;
typedef enum { DIRECTIONS_BOTH, DIRECTIONS_BACKWARD } Directions;
typedef enum { REACH_WAVES, REACH_STEP } Reach;

/* The words for these four in case files and attributes, each list ended by a null. */
extern const char *const pressure_method_names[], *const transport_names[];
extern const char *const directions_names[], *const reach_names[];

typedef struct {
    PressureMethod pressure;
    int order;      /* of SWIPG: 1 or 2 */
    double penalty; /* beta */
    Transport transport;
    Directions directions; /* of the paper's lines */
    int lines;             /* that cross each cell at least; 0 leaves that to the grid */
    Reach reach;           /* how far they run: as far as the fastest wave, or as the fluid */
} Method;

typedef struct {
    Grid grid;
    Fluid fluid;
    Method method;
    Boundary *boundaries;
    Well *wells;
    Control *controls;
    int boundary_count, well_count, control_count;
    double time, step, end; /* a stage takes just `step`; a run, steps of at most that */
    double report;          /* the time between the states of a run */
    double tolerance;       /* of the step control; 0 for fixed steps */
    double *stops;          /* the times within the next step at which a run wants a state */
    int stop_count;
    char *name; /* of the file that it came from, for messages */
} Model;

/* Reads and checks the model of a state. */
Model model_read(const Input *input);

/* Writes all of it, for a state that has no source. */
void model_write(Output *output, const Model *model);

/* Frees every array and name that the model points to. */
void model_free(Model *model);

/* The control of a well during the step that starts at the model's time. */
Control model_control(const Model *model, int well);

/* The time at which the next step ends: after `step`, or the case's step if that is 0, but no
 * later than the next change of a control. The case's step also lands on the end time. */
double model_next_time(const Model *model, double step);

/* The time of the state that a run writes after the one at `time`. Like steps, states land on each
 * change of a control and on the end time. */
double model_next_report(const Model *model, double time);

/* Whether some well's control changes at this time. */
bool model_changes_at(const Model *model, double time);

/* Whether two times are the same but for rounding. */
bool model_same_time(const Model *model, double a, double b);

/* The step control's tolerance for a case that gives none. */
double model_usual_tolerance(const Model *model);

/* Whether a time is the end time or later. */
bool model_has_ended(const Model *model, double time);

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

const char *model_account_name(const Model *model, int account);

/* The saturation of what enters through an account. */
double model_inlet_saturation(const Model *model, int account);

#endif
