#include "step/publish.h"

#include "base/memory.h"
#include "base/stopwatch.h"
#include "base/team.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const double MOST_LOST = 2; /* seconds of work, beside the step under way, at a stop */

Output *publish_begin(const Publisher *publisher, const char *path)
{
    const Step *step = publisher->step;
    Output *output =
        output_create(path, publisher->parent, step->series ? LEVEL_STATE : LEVEL_PRESSURE);
    if (publisher->control)
        publisher->control->write(step, output);
    for (const Stage *const *stage = step->series; stage && *stage; stage++)
        (*stage)->write(step, output);
    return output;
}

/* Starts the next state in the folder. */
static Output *begin_next(const Publisher *publisher)
{
    char *path = format_text("%s/state-%04ld.nc", publisher->folder, publisher->number);
    Output *output = publish_begin(publisher, path);
    free(path);
    return output;
}

/* A state that will not be kept serves only to go on from after a stop, and to list new events. */
static bool is_needed(const Publisher *publisher, const Input *state, bool within)
{
    if (publisher->every <= 1 || fmod((double)publisher->number, publisher->every) == 0 ||
        input_length(state, "event") != publisher->events)
        return true;
    return !within &&
           (stopwatch_now() - publisher->saved_at > MOST_LOST ||
            model_has_ended(&publisher->step->state->model, input_scalar(state, "time")));
}

static void close_and_announce(Publisher *publisher, Output *output, bool within)
{
    const Input *written = output_close_by_draft(output, &publisher->drafts);
    bool saved =
        writer_is_parallel() || team_total(written && is_needed(publisher, written, within)) > 0;
    if (saved && !writer_is_parallel())
        drafts_save(&publisher->drafts);
    if (written && saved) {
        publisher->events = input_length(written, "event");
        publisher->saved_at = within ? publisher->saved_at : stopwatch_now();
    }
    char *remark = written && publisher->describe
                       ? publisher->describe(written, publisher->step->state->model)
                       : NULL;
    if (team_rank() == 0 && (printf("%s %04ld%s", saved ? "state" : "report", publisher->number,
                                    remark ? remark : "\n") < 0 ||
                             fflush(stdout) != 0))
        fail("standard output: cannot write");
    publisher->number++;
    free(remark);
}

static void write_report(Output *output, const Step *step, const Report *report,
                         const Ledger *ledger, const Timestepper *stepper)
{
    const State *state = step->state;
    const Model *model = &state->model;
    output_scalar(output, "time", report->snapshot.time);
    ledger_write(output, ledger, model);
    timestepper_write(output, stepper);
    if (state->previous.oil_factor)
        output_put(output, "well_oil_factor", state->previous.oil_factor);
    if (report->pressure) {
        field_write(output, &state->domain, "pressure", report->pressure, 1);
        state_write_head(output, state, report->pressure);
        wells_write(output, &report->wells, model);
    }
    output_drop(output, "pressure_guess");
    output_drop(output, "well_expected_share");
}

static void write_within(Publisher *publisher, const Report *report, const Ledger *ledger)
{
    const Step *step = publisher->step;
    Timestepper stepper = step->stepper;
    stepper.due = true;
    Output *output = begin_next(publisher);
    advance_write(
        output, step->state,
        &(Advance){.end = report->snapshot, .mobility_factor = step->advance.mobility_factor});
    write_report(output, step, report, ledger, &stepper);
    output_drop(output, "pressure_modes"); /* they are the step's, and its last state has them */
    output_drop(output, "pressure_remainder");
    output_scalar(output, "within_step", 1);
    close_and_announce(publisher, output, true);
}

/* The groups' volumes and the present value grow by whole reports, whoever has booked the steps. So
 * they follow from the rows of the summary. */
static void add_to_totals(Step *step, Ledger *ledger, double time, bool due)
{
    if (due)
        ledger_add_period(&step->before, ledger, &step->state->model, time);
    ledger_take_totals(ledger, &step->before, &step->state->model);
}

/* Each report's mean flows run from the one before. */
static void write_all_within(Publisher *publisher)
{
    Step *step = publisher->step;
    const Model *model = &step->state->model;
    if (model->time > step->stepper.last_report)
        ledger_merge(&step->after, &step->before, 1, model);
    Ledger last = ledger_create(model);
    for (const Report *report = step->reports; report + 1 < step->reports + step->report_count;
         report++) {
        Ledger whole = ledger_copy(&step->before, model);
        ledger_book(&whole, step->state, &report->snapshot);
        if (last.detection_time > 0)
            whole.detection_time = last.detection_time;
        Ledger part = ledger_copy(&whole, model);
        ledger_merge(&part, &last, -1, model);
        add_to_totals(step, &part, report->snapshot.time, true);
        write_within(publisher, report, &part);
        ledger_free(&part);
        ledger_free(&last);
        last = whole;
    }
    if (step->report_count > 1)
        ledger_merge(&step->after, &last, -1, model);
    ledger_free(&last);
}

double publish_step(Publisher *publisher, const char *path)
{
    Step *step = publisher->step;
    const Solution *solution = &step->solution;
    Report *end = &step->reports[step->report_count - 1];
    step->after.steps = step->before.steps + 1;
    write_all_within(publisher);
    end->snapshot.time =
        timestepper_advance(&step->stepper, &step->state->model, end->snapshot.time);
    add_to_totals(step, &step->after, end->snapshot.time, step->stepper.due);
    if (path || step->stepper.due) {
        Output *output = path ? publish_begin(publisher, path) : begin_next(publisher);
        write_report(output, step, end, &step->after, &step->stepper);
        output_drop(output, "within_step");
        if (end->pressure) {
            field_write(output, &step->state->domain, "pressure_solved", solution->pressure.modes,
                        1);
            output_put(output, "well_pressure_solved", solution->wells.pressure);
        }
        if (path)
            output_close(output);
        else
            close_and_announce(publisher, output, false);
    }
    return end->snapshot.time;
}
