/* One step, as a table of stages that work on one struct.
 *
 * A tool runs one stage: it reads what the stages before it have left in a file, computes, and
 * writes. A series runs the same stages' computations one after the other, without those files. */
#ifndef STEP_STEP_H
#define STEP_STEP_H

#include "pressure/hierarchy_cache.h"
#include "pressure/solution.h"
#include "step/timestepper.h"
#include "transport/advance.h"

/* A report within the step, or its end. */
typedef struct {
    Snapshot snapshot;
    double *pressure; /* a field, or null if the pressure stage's own stands */
    Wells wells;      /* with their mean rates since the report before */
} Report;

typedef struct Stage Stage;

typedef struct {
    State *state;  /* at the start; its model holds the plan, and it stays as it is for a redo */
    Ledger before; /* its ledger */
    Timestepper stepper;
    HierarchyCache cache;
    double most_change; /* of a rate by rebalancing, as a share of itself */
    double length;      /* s, if a tool has been told to take another than the model's */

    /* The stages that run in memory, ended by a null. Null in a tool, whose stage hands on a
     * file. */
    const Stage *const *series;

    Solution solution; /* from the pressure */
    Flow flow;         /* from bdm */
    double *pressure;  /* with the flow of a compressible model: the end's, with its ghosts */
    Bundle bundle[2];  /* from trace: the step's lines, and any others for a file */
    LineStore lines[2];
    Advance advance; /* from fronttrack, or tpfa */
    Ledger after;
    double gravity_step;                      /* s that gravity has yet to act */
    double *advected;                         /* from gravity: the saturation before it */
    int newton_iterations, implicit_substeps; /* from tpfa */

    /* From the judge. The last report is the end; there are none if the step is to be redone. */
    Report *reports;
    int report_count;
} Step;

/* Each function is collective. Only `hand_over` may be null. */
struct Stage {
    const char *name;
    Level keep; /* of its input's variables */
    void (*read)(Step *step);
    void (*compute)(Step *step); /* touches no file */
    void (*write)(const Step *step, Output *output);
    void (*hand_over)(Step *step); /* gives the state what reading the step's end would */
};

/* Those that solve need PETSc to have been started. */
extern const Stage stage_pressure, stage_bdm, stage_trace, stage_fronttrack, stage_gravity,
    stage_tpfa;

/* Collective. Opens a state, and reads what a stage needs of it. */
Step step_open(const char *path, const Stage *stage);

/* Collective. Writes a stage's result. */
void step_write(const Step *step, const Stage *stage, const char *path);

/* Frees what the stages have left, so that another step can be taken. */
void step_clear(Step *step);
void step_close(Step *step);

/* Collective. Reads all that a step takes from the one before. */
void step_read_start(Step *step);

static inline double step_end_time(const Step *step)
{
    return model_next_time(&step->state->model, step->length);
}

/* How far through a step that has been taken a snapshot lies, from 0 to 1. */
static inline double step_share_at(const Step *step, const Snapshot *snapshot)
{
    double start = step->state->model.time;
    return (snapshot->time - start) / (step->advance.end.time - start);
}

/* Collective. The flow, which the first call makes of the solution's velocity. */
const Flow *step_flow(Step *step);

/* Collective. Reads the flow and its pressure from the file instead. */
void step_read_flow(Step *step);

/* Collective. Moves `count` fields, or none, into a place in the state, and fills their ghosts. */
void step_hand_over(const Step *step, double **from, double **to, int count);

/* Collective. The same for the pressure that has been solved. */
void step_hand_over_pressure(Step *step);

#endif
