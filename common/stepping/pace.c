#include "stepping/pace.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

/* A step is redone above this multiple of the tolerance. It grows by GROWTH at most, and is cut by
 * DEEPEST_CUT at most. To save a step before a report, it may be drawn out by STRETCH. */
static const double REDO = 2, GROWTH = 2, DEEPEST_CUT = 0.1, STRETCH = 1.3;

/* No step is shorter than SHORTEST of the user's, or than a share of the time since the last
 * report. So a tolerance that cannot be met costs about a thousand steps, and not a run without
 * end. */
static const double SHORTEST = 1e-4, SHARE_OF_ELAPSED = 1.0 / 256;

/* A flood changes on the scale of its age, and the forecast comes from its past. So a step takes in
 * further reports only up to this share of the time so far. */
static const double SHARE_OF_AGE = 0.6;

/* The saturations of a step's stops are held in memory: this many values, or a few fields. */
static const double ROOM_FOR_STOPS = 1 << 24, FEWEST_STOPS = 3;

static const double DAY = 86400;

Pace pace_read(const Input *input, const Model *model)
{
    double longest = model->longest > 0 ? model->longest : model->step;
    double first = model->time > 0 ? model->step : lesser(model->step, model->report);
    return (Pace){.usual = model->step,
                  .longest = longest,
                  .next =
                      model->tolerance > 0 ? input_scalar_or(input, "next_step", first) : longest,
                  .last_report = input_scalar_or(input, "last_report", model->time),
                  .error = input_scalar_or(input, "step_error", 0),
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

void pace_write(Output *output, const Pace *pace)
{
    const char *of_plan[] = {"report_time",          "report_saturation",
                             "report_volume",        "report_outlet_saturation",
                             "report_drive_account", "report_drive_volume"};
    for (int i = 0; i < COUNT_OF(of_plan); i++)
        output_drop(output, of_plan[i]);
    output_scalar(output, "time_step", pace->usual);
    if (!pace->own_reports)
        output_drop(output, "report_step");
    write_if(output, pace->longest != pace->usual, "longest_step", pace->longest);
    /* Under step control it is always there, since each new set of variables costs a layout. */
    write_if(output, pace->next != pace->usual || pace->error > 0, "next_step", pace->next);
    write_if(output, pace->error > 0, "step_error", pace->error);
    write_if(output, !pace->due, "last_report", pace->last_report);
    write_if(output, pace->stop_at_reports, "stop_at_reports", 1);
}

static double shortest_step(const Pace *pace, const Model *model)
{
    double usual = lesser(pace->longest, model->report);
    double elapsed = lesser(model->time - pace->last_report, usual);
    return greater(greater(SHORTEST * usual, SHARE_OF_ELAPSED * elapsed), 1e-10 * model->time);
}

/* Takes further reports into the step while they fit. The flow changes with a control, so no step
 * passes one. */
static void span_reports(Pace *pace, Model *model, double reach)
{
    int most =
        (int)clamp(ROOM_FOR_STOPS / (double)grid_cells(&model->grid), FEWEST_STOPS, MOST_STOPS);
    while (model->stop_count < most && !model_has_ended(model, pace->target) &&
           !model_changes_at(model, pace->target)) {
        double further = model_next_report(model, pace->target);
        if (further - model->time > reach)
            return;
        model->stops[model->stop_count++] = pace->target;
        pace->target = further;
    }
}

void pace_plan(Pace *pace, Model *model)
{
    model->step = pace->longest;
    free(model->stops);
    model->stops = allocate(MOST_STOPS, sizeof *model->stops);
    model->stop_count = 0;
    if (pace->due)
        pace->error = 0;

    double wanted = greater(STRETCH * pace->next, shortest_step(pace, model));
    double reach = lesser(wanted, pace->longest) * (1 + 1e-9);
    pace->target = model_next_report(model, pace->last_report);
    double parts = ceil((pace->target - model->time) / reach);
    pace->target_is_due = parts <= 1;
    if (!pace->target_is_due)
        pace->target = model->time + (pace->target - model->time) / parts;
    else if (model->time == pace->last_report && !pace->stop_at_reports &&
             (model->tolerance > 0 || model->longest == 0))
        span_reports(pace, model,
                     model->tolerance > 0 ? lesser(reach, SHARE_OF_AGE * model->time) : reach);
    if (model_next_time(model, 0) != pace->target)
        model->step = pace->target - model->time;
}

void pace_write_plan(Output *output, const Model *model)
{
    output_scalar(output, "time_step", model->step);
    output_scalar(output, "report_step", model->report);
    output_dimension(output, "report", model->stop_count);
    output_put(output, "report_time", model->stops);
}

bool pace_accepts(Pace *pace, const Model *model, Estimate estimate)
{
    if (model->tolerance == 0)
        return true;
    double length = pace->target - model->time, shortest = shortest_step(pace, model);
    double fitting = length * model->tolerance / greater(estimate.error, 1e-300);
    bool bad = !(estimate.error <= REDO * model->tolerance);
    if (bad && length > (1 + 1e-6) * shortest) {
        pace->next = greater(fitting, DEEPEST_CUT * length);
        pace->due = false;
        return false;
    }
    if (bad && pace->error <= REDO * model->tolerance)
        note(
            "warning: %s: at %.6g s (%.4g days) time.tolerance cannot be met: a step of only %.3g "
            "s "
            "has the error %.2g, most of it around cell (%d, %d, %d); the results from here on may "
            "be off",
            model->name, model->time, model->time / DAY, length, estimate.error, estimate.at[X] + 1,
            estimate.at[Y] + 1, estimate.at[Z] + 1);
    pace->error = greater(estimate.error, pace->error);
    pace->next = clamp(fitting, DEEPEST_CUT * length, greater(GROWTH * length, pace->next));
    pace->next = lesser(pace->next, pace->longest);
    return true;
}

double pace_advance(Pace *pace, const Model *model, double time)
{
    bool planned = model_same_time(model, time, pace->target);
    time = planned ? pace->target : time;
    pace->due = pace->target_is_due || !planned;
    pace->last_report = pace->due ? time : pace->last_report;
    return time;
}

bool pace_is_within_step(const Input *input)
{
    return input_scalar_or(input, "within_step", 0) != 0;
}
