/* The step control: how long the next step is, and whether the last one is accepted.
 *
 * A step lies between two reports, or runs from one report to a later one. So a run can always go
 * on from a state that it has written. */
#ifndef STEP_TIMESTEPPER_H
#define STEP_TIMESTEPPER_H

#include "model/model.h"

/* The error of a step, as a share of the water that it moves. */
typedef struct {
    double error;
    int at[AXES]; /* the cell with the most of it */

    /* The largest shares by which a limit on a phase is missed: over the step, and in a report. */
    double miss, report_miss;

    double swing;         /* of the drawdown of a well on rate, as a share of itself */
    bool blind;           /* its forecast has come from another flow, or from none */
    double forecast_miss; /* the share of the flow by which that has misjudged the wells */
} Estimate;

typedef struct {
    double usual;         /* the case's step, s */
    double longest;       /* the same, unless the case lets a run take longer ones */
    double next;          /* the step that is expected to meet the tolerance, s */
    double last_report;   /* the time of the last state that was due */
    double error;         /* the largest of any step since the report before the last step */
    bool own_reports;     /* the case gives a time between reports, so that is not the step */
    bool due;             /* the present state is a report */
    bool stop_at_reports; /* the stages cannot give states within a step */

    int repeats;   /* how often the next step has been tried at its length */
    double chosen; /* if not 0, a stage has set this step from now on */

    double period; /* between the reports on both sides of the planned step's start, s */
    double target; /* the time at which the planned step ends */
    bool target_is_due;
} Timestepper;

Timestepper timestepper_read(const Input *input, const Model *model);

/* Writes the control's variables, and takes those of a plan out. */
void timestepper_write(Output *output, const Timestepper *stepper);

/* Chooses the next step, and sets the model's step and inner reports, which is all that a stage
 * sees. */
void timestepper_plan(Timestepper *stepper, Model *model);
void timestepper_write_plan(Output *output, const Model *model);

/* Whether the planned step is to be repeated with the forecast that it has itself given. */
bool timestepper_wants_forecast(const Timestepper *stepper, const Model *model, Estimate estimate);

/* Whether the planned step is accepted, with this error. Either way the next plan learns from it. A
 * step that cannot be shortened any more is accepted, with a warning. */
bool timestepper_accepts(Timestepper *stepper, const Model *model, Estimate estimate);

/* Moves on to the time that a step has reached, and returns it without its rounding. If a stage has
 * chosen another time than the plan's, a state is due there. */
double timestepper_advance(Timestepper *stepper, const Model *model, double time);

/* Whether a state is one of those within a step, from which no run can go on. */
bool timestepper_is_within_step(const Input *input);

#endif
