#include "step/series.h"

#include "base/message.h"
#include "base/scratch.h"
#include "base/stopwatch.h"
#include "solvers/petsc.h"
#include "state/transmissibility.h"
#include "step/judge.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void run_stages(Step *step)
{
    for (const Stage *const *stage = step->series; *stage; stage++) {
        stopwatch_act_as((*stage)->name);
        (*stage)->compute(step);
    }
    stopwatch_act_as(NULL);
}

static void series_of_one(Step *step, const char *path)
{
    run_stages(step);
    solver_release_output();
    output_close(publish_begin(&(Publisher){.step = step, .parent = step->state->input}, path));
}

/* No state may depend on where the series began. */
static void name_in_history(const Input *input, const char *name)
{
    char *history = input_text(input, NULL, "history");
    const char *last = history ? strrchr(history, '\n') : NULL;
    tool_set_command(last && strcmp(last + 1, name) == 0 ? "" : name);
    free(history);
}

static void hand_over(Step *step, double time)
{
    State *state = step->state;
    for (const Stage *const *stage = step->series; *stage; stage++)
        if ((*stage)->hand_over)
            (*stage)->hand_over(step);
    model_set_time(&state->model, time);
    multipliers_apply(state, time);
    ledger_free(&step->before);
    step->before = ledger_copy(&step->after, &state->model);
    free(state->previous.well_volume);
    state->previous.well_volume = ledger_well_volumes(&step->before, &state->model);
}

static void series_to_end(Publisher publisher)
{
    Step *step = publisher.step;
    const Stage *control = publisher.control;
    Model *model = &step->state->model;
    Input *input = step->state->input;
    Timestepper *stepper = &step->stepper;
    bool implicit = step->series[0] == &stage_tpfa;
    name_in_history(input, implicit ? step->series[0]->name : "sf-step");
    if (implicit)
        model->method.tolerance = 0;
    *stepper = timestepper_read(input, model);
    stepper->stop_at_reports |= control || implicit;
    publisher.parent = input;
    do {
        if (control && stepper->due) {
            model->step = stepper->usual;
            model->inner_report_count = 0;
            control->compute(step);
        }
        timestepper_plan(stepper, model);
        run_stages(step);
        stopwatch_act_as("sf-judge");
        bool accepted = judge_step(step, true);
        stopwatch_act_as(NULL);
        if (accepted)
            hand_over(step, publish_step(&publisher, NULL));
        else if (judge_keeps_pressure(model))
            step_hand_over_pressure(step);
        step_clear(step);
    } while (!stepper->due || !model_has_ended(model, model->time));
    drafts_free(&publisher.drafts);
}

void series_run(Publisher publisher, double first, const Arguments *arguments)
{
    solver_start(arguments);
    publisher.folder = arguments->output;
    publisher.number = isnan(first) ? 0 : (long)first;
    if (isnan(first))
        series_of_one(publisher.step, arguments->output);
    else
        series_to_end(publisher);
    solver_stop(true);
}

void series_check_usage(double number, const Arguments *arguments)
{
    if (!isnan(number) && (number < 0 || number > 1e9 || number != floor(number) ||
                           is_standard_stream(arguments->output)))
        fail_usage("--series needs a whole number, and a folder after -o");
}
