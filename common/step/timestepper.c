#include "step/timestepper.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

/* A step is redone above this multiple of the tolerance. It grows by GROWTH at most, and is cut by
 * DEEPEST_CUT at most. To save a step before a report, it may be drawn out by LENGTHENING. */
static const double REDO = 2, GROWTH = 2, DEEPEST_CUT = 0.1, LENGTHENING = 1.3;

/* No step is shorter than SHORTEST of the user's, or than a share of the time since the last
 * report. So a tolerance that cannot be met costs about a thousand steps, and not a run without
 * end. */
static const double SHORTEST = 1e-4, SHARE_OF_ELAPSED = 1.0 / 256;

/* A flood changes on the scale of its age, and the forecast comes from its past. So a step takes in
 * further reports only up to this share of the time so far. The error of those reports goes with
 * that share times the step's own error, so after a smaller error the share rises, up to 1. That
 * holds only of the time under the present controls, since a change starts a new flood. */
static const double SHARE_OF_AGE = 0.6;

/* With a good forecast the error is of second order, and the estimate overstates it. A step with a
 * blind forecast has no such margin. So between these multiples of the tolerance it is repeated,
 * with a forecast from its own result. */
static const double WHEN_BLIND = 0.5, REDO_WHEN_BLIND = 8;

/* A step that misses a limit on a phase by LIMIT_MISS is repeated with the water cuts that it has
 * found. If some report still misses it by REPORT_MISS, the step is shortened, but to no less than
 * a share of the time between the reports: a well may have to close and open without end. */
static const double LIMIT_MISS = 0.01, REPORT_MISS = 0.015, SHORTEST_FOR_LIMITS = 1.0 / 16;
enum { MOST_REPEATS = 2 };

/* The wells' pressures are taken to drift evenly through a step's reports. That holds while their
 * drawdowns swing by about this share. */
static const double SWING = 0.1;

static const double DAY = 86400;

Timestepper timestepper_read(const Input *input, const Model *model)
{
    double longest = model->longest > 0 ? model->longest : model->step;
    double first = model->time > 0 ? model->step : lesser(model->step, model_next_report(model, 0));
    return (Timestepper){
        .usual = model->step,
        .longest = longest,
        .next = model->method.tolerance > 0 ? input_scalar_or(input, "next_step", first) : longest,
        .last_report = input_scalar_or(input, "last_report", model->time),
        .error = input_scalar_or(input, "step_error", 0),
        .repeats = (int)input_scalar_or(input, "step_repeats", 0),
        .own_reports = input_has(input, "report_step"),
        .due = !input_has(input, "last_report"),
        .stop_at_reports = input_scalar_or(input, "stop_at_reports", 0) != 0};
}

static void write_if(Output *output, bool wanted, const char *variable, double value)
{
    if (wanted)
        output_scalar(output, variable, value);
    else
        output_drop(output, variable);
}

void timestepper_write(Output *output, const Timestepper *stepper)
{
    const char *of_plan[] = {"report_time",          "report_saturation",
                             "report_volume",        "report_outlet_saturation",
                             "report_drive_account", "report_drive_volume",
                             "report_pressure",      "report_well_pressure",
                             "report_well_mode",     "report_progress",
                             "report_concentration", "report_amount"};
    for (int i = 0; i < COUNT_OF(of_plan); i++)
        output_drop(output, of_plan[i]);
    output_scalar(output, "time_step", stepper->usual);
    if (!stepper->own_reports)
        output_drop(output, "report_step");
    write_if(output, stepper->longest != stepper->usual, "longest_step", stepper->longest);
    /* Under step control it is always there, since each new set of variables costs a layout. */
    write_if(output, stepper->next != stepper->usual || stepper->error > 0, "next_step",
             stepper->next);
    write_if(output, stepper->error > 0, "step_error", stepper->error);
    write_if(output, stepper->repeats > 0, "step_repeats", stepper->repeats);
    write_if(output, !stepper->due, "last_report", stepper->last_report);
    write_if(output, stepper->stop_at_reports, "stop_at_reports", 1);
}

static double shortest_step(const Timestepper *stepper, const Model *model)
{
    double usual = lesser(stepper->longest, stepper->period);
    double elapsed = lesser(model->time - stepper->last_report, usual);
    return greater(greater(SHORTEST * usual, SHARE_OF_ELAPSED * elapsed), 1e-10 * model->time);
}

/* A step may pass changes of rate that leave the pattern of the flow much as it is, if the pressure
 * takes steps of its own to follow them. That pays only where they come at report after report. */
static bool can_pass(const Model *model, double change)
{
    int count = model->inner_report_count;
    return model_stores_fluid(model) && model->method.retuning > 1 &&
           model_changes_at(model, count > 0 ? model->inner_reports[count - 1] : model->time) &&
           model_only_retunes_at(model, change, model->method.retuning);
}

/* Takes further reports into the step while they fit. The lines time a tracer's dose by the mean
 * rate, so the two do not both change within a step. */
static void span_reports(Timestepper *stepper, Model *model, double reach)
{
    for (bool retuned = false; model->inner_report_count < model->method.inner_reports &&
                               !model_has_ended(model, stepper->target);) {
        double further = model_next_report(model, stepper->target);
        bool changes = model_changes_at(model, stepper->target);
        retuned |= changes;
        if (further - model->time > reach || (changes && !can_pass(model, stepper->target)) ||
            (retuned && model_doses_change_before(model, further)))
            return;
        model->inner_reports[model->inner_report_count++] = stepper->target;
        stepper->target = further;
    }
}

static double reach_by_age(const Timestepper *stepper, const Model *model)
{
    double tolerance = model->method.tolerance;
    if (tolerance == 0)
        return INFINITY;
    double share = SHARE_OF_AGE * tolerance / greater(stepper->error, 1e-300);
    return greater(SHARE_OF_AGE * model->time,
                   lesser(share, 1 + 1e-9) * (model->time - model_last_change(model)));
}

void timestepper_plan(Timestepper *stepper, Model *model)
{
    model->step = stepper->longest;
    free(model->inner_reports);
    model->inner_reports = allocate(MOST_INNER_REPORTS, sizeof *model->inner_reports);
    model->inner_report_count = 0;

    stepper->target = model_next_report(model, stepper->last_report);
    stepper->period = stepper->target - stepper->last_report;
    double wanted = greater(LENGTHENING * stepper->next, shortest_step(stepper, model));
    double reach = lesser(wanted, stepper->longest) * (1 + 1e-9);
    double count = ceil((stepper->target - model->time) / reach);
    stepper->target_is_due = count <= 1;
    if (!stepper->target_is_due)
        stepper->target = model->time + (stepper->target - model->time) / count;
    else if (model->time == stepper->last_report && !stepper->stop_at_reports &&
             (model->method.tolerance > 0 || model->longest == 0) && !model_has_rules(model))
        span_reports(stepper, model, lesser(reach, reach_by_age(stepper, model)));
    if (model_next_time(model, 0) != stepper->target ||
        !model_same_time(model, model->time + model->step, stepper->target))
        model->step = stepper->target - model->time;
}

void timestepper_write_plan(Output *output, const Model *model)
{
    output_scalar(output, "time_step", model->step);
    output_scalar(output, "report_step", model->report);
    output_dimension(output, "report", model->inner_report_count);
    output_put(output, "report_time", model->inner_reports);
}

bool timestepper_wants_forecast(const Timestepper *stepper, const Model *model, Estimate estimate)
{
    double tolerance = model->method.tolerance;
    if (stepper->repeats > 0 || tolerance == 0)
        return false;
    if (estimate.blind && estimate.error > WHEN_BLIND * tolerance)
        return estimate.error <= REDO_WHEN_BLIND * tolerance;
    return estimate.error <= REDO * tolerance && estimate.forecast_miss > REDO * tolerance;
}

/* A repeat with corrected water cuts cannot mend a limit that has been missed altogether. */
static bool wants_cuts(const Timestepper *stepper, const Model *model, Estimate estimate)
{
    return stepper->repeats < MOST_REPEATS && estimate.error <= REDO * model->method.tolerance &&
           estimate.miss > LIMIT_MISS && estimate.miss < 1;
}

bool timestepper_accepts(Timestepper *stepper, const Model *model, Estimate estimate)
{
    double tolerance = model->method.tolerance;
    double so_far = model->time > stepper->last_report ? stepper->error : 0;
    if (tolerance == 0) {
        stepper->error = so_far;
        return true;
    }
    stepper->due = false;
    if (timestepper_wants_forecast(stepper, model, estimate) ||
        wants_cuts(stepper, model, estimate)) {
        stepper->repeats++;
        return false;
    }
    stepper->repeats = 0;
    double length = stepper->target - model->time, shortest = shortest_step(stepper, model);
    double fitting = length * tolerance / greater(estimate.error, 1e-300);
    bool bad = !(estimate.error <= REDO * tolerance), redo = bad && length > (1 + 1e-6) * shortest;
    if (estimate.report_miss > REPORT_MISS) {
        double least = SHORTEST_FOR_LIMITS * stepper->period;
        fitting = lesser(
            fitting, greater(length * clamp(LIMIT_MISS / estimate.report_miss, 0.25, 0.5), least));
        redo |= length > greater(LENGTHENING * least, shortest) * (1 + 1e-6);
    }
    if (estimate.swing > 0) {
        fitting = lesser(fitting, greater(length * SWING / estimate.swing, stepper->period));
        redo |= model->inner_report_count > 0 && estimate.swing > REDO * SWING;
    }
    if (redo) {
        stepper->next = clamp(fitting, DEEPEST_CUT * length, length / REDO);
        return false;
    }
    if (bad && so_far <= REDO * tolerance)
        note("warning: %s: at %.6g s (%.4g days) time.tolerance cannot be met: a step of only "
             "%.3g s has the error %.2g, most of it around cell (%d, %d, %d); the results from "
             "here on may be off",
             model->name, model->time, model->time / DAY, length, estimate.error,
             estimate.at[X] + 1, estimate.at[Y] + 1, estimate.at[Z] + 1);
    stepper->error = greater(estimate.error, so_far);
    stepper->next = clamp(fitting, DEEPEST_CUT * length, greater(GROWTH * length, stepper->next));
    if (model->longest == 0) /* a deck's is the length of its schedule, which may yet grow */
        stepper->next = lesser(stepper->next, stepper->longest);
    return true;
}

double timestepper_advance(Timestepper *stepper, const Model *model, double time)
{
    if (stepper->chosen > 0)
        stepper->next = stepper->longest = stepper->usual = stepper->chosen;
    bool planned = model_same_time(model, time, stepper->target);
    time = planned ? stepper->target : time;
    stepper->due = stepper->target_is_due || !planned;
    stepper->last_report = stepper->due ? time : stepper->last_report;
    return time;
}

bool timestepper_is_within_step(const Input *input)
{
    return input_scalar_or(input, "within_step", 0) != 0;
}
