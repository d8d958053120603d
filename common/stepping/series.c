#include "stepping/series.h"

#include "base/memory.h"
#include "base/scratch.h"
#include "pressure/solver.h"
#include "stepping/rebalance.h"
#include "stepping/reports.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const State *state;
    const Attempt *attempt;
    bool new_controls;
} Result;

static void attempt_free(Attempt *attempt)
{
    step_free(&attempt->step);
    pressure_free(&attempt->pressure);
    wells_free(&attempt->wells);
}

static void interpolate_pressure(const Result *result, double time, double *between)
{
    const State *state = result->state;
    const double *start = state->carry.pressure, *end = result->attempt->pressure.modes;
    double share =
        (time - state->model.time) / (result->attempt->step.end.time - state->model.time);
    for (Cell c = 0; c < state->domain.size; c++)
        between[c] = start[c] + share * (end[c] - start[c]);
}

static Output *create_state(const char *path, const void *context, double time)
{
    const Result *result = context;
    const State *state = result->state;
    const Attempt *attempt = result->attempt;
    Output *output = output_create(path, state->input, LEVEL_STATE);
    output_drop(output, "gravity_step");
    if (result->new_controls)
        controls_write(output, &state->model);
    if (attempt->parts > 0) {
        output_scalar(output, "newton_iterations", attempt->newton_iterations);
        output_scalar(output, "step_parts", attempt->parts);
        field_write(output, &state->domain, "pressure", attempt->pressure.modes, 1);
    } else if (state->capacity && time < attempt->step.end.time) {
        interpolate_pressure(result, time, field_promise(output, &state->domain, "pressure"));
    } else {
        pressure_write(output, &state->domain, &attempt->pressure);
    }
    wells_write(output, &attempt->wells, &state->model);
    return output;
}

void series_of_one(const Stepper *stepper, const State *state, double time, const char *path)
{
    Ledger ledger = ledger_read(state->input, &state->model);
    Stock stock = {0};
    Attempt attempt = stepper->take(state, &stock, time, false);
    stock_free(&stock);
    ledger_book(&ledger, state, &attempt.step.end);

    solver_release_output();
    Output *output = create_state(path, &(Result){.state = state, .attempt = &attempt}, time);
    step_write(output, state, &attempt.step);
    ledger_write(output, &ledger, &state->model);
    output_close(output);
    ledger_free(&ledger);
    attempt_free(&attempt);
}

static double *take_over(const Domain *domain, double **fields, int count)
{
    double *taken = *fields;
    *fields = NULL;
    if (taken) {
        domain_clear_ghosts(domain, taken, count);
        domain_exchange(domain, taken, count);
    }
    return taken;
}

/* Makes the state just what reading the attempt's file would give. */
static void adopt(State *state, Attempt *attempt, const Ledger *ledger)
{
    const Domain *domain = &state->domain;
    int wells = state->model.well_count;
    model_set_time(&state->model, attempt->step.end.time);
    free(state->capacity);
    state->capacity = take_over(domain, &attempt->step.end.capacity, PHASES);
    free(state->saturation);
    state->saturation = take_over(domain, &attempt->step.end.saturation, 1);
    parts_free(&state->parts);
    state->parts = attempt->step.parts;
    attempt->step.parts = (Parts){0};
    carry_free(&state->carry);
    state->carry.saturation_rate = take_over(domain, &attempt->step.saturation_rate, 1);
    state->carry.mobility_factor = take_over(domain, &attempt->step.mobility_factor, 1);
    state->carry.modes = attempt->pressure.count;
    state->carry.pressure = take_over(domain, &attempt->pressure.modes, attempt->pressure.count);
    state->carry.well_mode = duplicate(attempt->wells.mode, wells, sizeof(int));
    state->carry.well_pressure = duplicate(attempt->wells.pressure, wells, sizeof(double));
    state->carry.oil_factor = attempt->step.oil_factor;
    attempt->step.oil_factor = NULL;
    state->carry.well_gain = ledger_well_gains(ledger, &state->model);
}

/* No state may depend on where the series began. */
static void name_in_history(const Input *input, const char *name)
{
    char *history = input_text(input, NULL, "history");
    const char *last = history ? strrchr(history, '\n') : NULL;
    tool_set_command(last && strcmp(last + 1, name) == 0 ? "" : name);
    free(history);
}

static void keep_step(Reports *reports, State *state, Pace *pace, Ledger *ledger, Attempt *attempt,
                      bool new_controls)
{
    const Model *model = &state->model;
    Step *step = &attempt->step;
    Ledger after = ledger_copy(ledger, model);
    ledger_book(&after, state, &step->end);
    Result result = {state, attempt, new_controls};
    reports->context = &result;

    reports_write_stops(reports, state, pace, ledger, step, &after);
    ledger_free(ledger);
    *ledger = after;
    step->end.time = pace_advance(pace, model, step->end.time);
    if (pace->due) {
        Output *output = reports_create(reports, step->end.time);
        step_write(output, state, step);
        ledger_write(output, ledger, model);
        pace_write(output, pace);
        output_drop(output, "within_step");
    }
    reports_flush(reports);
    reports->context = NULL;
    adopt(state, attempt, ledger);
}

void series_to_end(const Stepper *stepper, State *state, const char *folder, long number)
{
    Model *model = &state->model;
    name_in_history(state->input, stepper->name);
    input_survey(state->input);
    if (!stepper->streamlines)
        model->tolerance = 0;
    Ledger ledger = ledger_read(state->input, model);
    Pace pace = pace_read(state->input, model);
    pace.stop_at_reports |=
        stepper->rebalances || (!stepper->streamlines && model->report < model->step);
    Reports reports = {.folder = folder, .number = number, .create = create_state};
    Stock stock = {0};
    do {
        if (stepper->rebalances && pace.due) {
            model->step = pace.usual;
            rebalance(state, &stock, USUAL_CHANGE);
        }
        pace_plan(&pace, model);
        Attempt attempt =
            stepper->take(state, &stock, model_next_time(model, 0), model->tolerance > 0);
        if (pace_accepts(&pace, model, attempt.estimate))
            keep_step(&reports, state, &pace, &ledger, &attempt, stepper->rebalances);
        attempt_free(&attempt);
    } while (!pace.due || !model_has_ended(model, model->time));
    stock_free(&stock);
    ledger_free(&ledger);
}

void series_check_usage(double number, const Arguments *arguments)
{
    if (!isnan(number) && (number < 0 || number > 1e9 || number != floor(number) ||
                           is_standard_stream(arguments->output)))
        fail_usage("--series needs a whole number, and a folder after -o");
}
