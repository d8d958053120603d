#include "stepping/judge.h"

#include "base/memory.h"
#include "base/team.h"
#include "pressure/solver.h"
#include "stepping/estimate.h"
#include "stepping/reports.h"

#include <libgen.h>
#include <stdlib.h>

/* Such fluxes are not those of the case, so the case cannot tell how they would change. */
static bool leaves_through_no_boundary(const Flow *flow)
{
    int64_t count = 0;
    for (const Terminal *t = flow->terminals; t < flow->terminals + flow->terminal_count; t++)
        count += t->face != NO_FACE && t->account == model_accounts(&flow->state->model) - 1;
    return team_total(count) > 0;
}

static Estimate estimate_from(const StepFiles *files, const Arguments *arguments, const State *end)
{
    State *state = state_open(files->velocity);
    state_read_for_pressure(state);
    Flow flow = flow_read(state);
    Estimate estimate = {0};
    if (!leaves_through_no_boundary(flow_whole(&flow))) {
        Input *input = input_open(files->advected);
        double *advected = field_read(input, &state->domain, "saturation", 1);
        bool ours = input_has(state->input, "pressure_remainder");
        Medium medium = ours ? medium_recall(state) : medium_frozen(state);
        Wells wells = wells_read(state);

        solver_start(arguments);
        Stock stock = {0};
        Solved solved = {
            state, &medium, flow_whole(&flow)->flux, &wells, state->carry.well_mode != NULL,
            NULL,  &stock};
        Ledger ledger = ledger_read(end->input, &end->model);
        Streams *moved = ledger_last_moved(&ledger, &end->model);
        estimate = estimate_step(&solved, flow_whole(&flow), advected, end->saturation, moved);
        stock_free(&stock);
        free(moved);
        ledger_free(&ledger);
        solver_stop(false); /* PETSC_OPTIONS is meant for the pressure */

        wells_free(&wells);
        medium_free(&medium);
        free(advected);
        input_close(input);
    }
    flow_free(&flow);
    state_close(state);
    return estimate;
}

static Output *create_from(const char *path, const void *source, double time)
{
    (void)time;
    return output_create(path, source, LEVEL_PRESSURE);
}

static void write_redo(const char *path, const State *start, const Pace *pace)
{
    Output *output = output_create(path, start->input, LEVEL_DIAGNOSIS);
    pace_write(output, pace);
    output_close(output);
}

static void write_next(const char *path, long number, State *start, const State *end, Pace *pace,
                       const Step *step)
{
    const Model *model = &start->model;
    Ledger before = ledger_read(start->input, model), after = ledger_read(end->input, &end->model);
    after.steps = before.steps + 1;
    if (end->model.step != model->step) /* a stage has set the steps from now on */
        pace->next = pace->longest = pace->usual = end->model.step;

    char *copy = format_text("%s", path);
    Reports reports = {
        .folder = dirname(copy), .number = number, .create = create_from, .context = end->input};
    reports_write_stops(&reports, start, pace, &before, step, &after);
    reports_flush(&reports);

    Output *output = output_create(path, end->input, LEVEL_DIAGNOSIS);
    output_scalar(output, "time", pace_advance(pace, model, end->model.time));
    ledger_write(output, &after, &end->model);
    pace_write(output, pace);
    output_close(output);
    free(copy);
    ledger_free(&after);
    ledger_free(&before);
}

static void check_end(const Model *start, const Model *end)
{
    if (end->time <= start->time)
        fail("%s: the step has not advanced the time from %g s", end->name, start->time);
    for (int a = 0; a < AXES; a++)
        if (end->grid.n[a] != start->grid.n[a])
            fail("%s: has another grid than the state before it", end->name);
    if (model_accounts(end) != model_accounts(start))
        fail("%s: has other wells or boundaries than the state before it", end->name);
}

/* Those of a step that has gone from `start` to `end`, if the stages have given them. */
static Step read_stops(const StepFiles *files, const State *start, const State *end)
{
    Step step = {0};
    step_read_stops(&step, end->input, start);
    if (step.stop_count == 0 || !files->advected)
        return step;
    Input *input = input_open(files->advected);
    Moment advected = {.saturation = field_read(input, &start->domain, "saturation", 1)};
    step.end =
        moment_copy_cells(&(Moment){.time = end->model.time, .saturation = end->saturation}, start);
    step_settle_stops(&step, start, &advected);
    moment_free(&advected);
    input_close(input);
    return step;
}

void judge_step(const StepFiles *files, const Arguments *arguments, long number)
{
    State *start = state_open(files->state), *end = state_open(files->end);
    Model *model = &start->model;
    check_end(model, &end->model);
    if (!files->velocity)
        model->tolerance = 0;
    Pace pace = pace_read(start->input, model);
    pace_plan(&pace, model);

    /* A stage that takes a step of its own choice answers for it. */
    bool stands = !model_same_time(model, end->model.time, pace.target);
    Step step = {0};
    if (!stands) {
        step = read_stops(files, start, end);
        if (step.stop_count < model->stop_count) {
            pace.stop_at_reports = true;
            pace.due = false;
        } else {
            stands = model->tolerance == 0 ||
                     pace_accepts(&pace, model, estimate_from(files, arguments, end));
        }
    }

    tool_set_command("");
    if (stands)
        write_next(arguments->output, number, start, end, &pace, &step);
    else
        write_redo(arguments->output, start, &pace);
    step_free(&step);
    state_close(end);
    state_close(start);
}
