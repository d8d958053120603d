#include "step/judge_files.h"

#include "base/memory.h"
#include "base/team.h"
#include "step/judge.h"
#include "step/publish.h"

#include <libgen.h>
#include <stdlib.h>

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

static void read_flow(FiledStep *filed, const char *advected)
{
    Step *step = &filed->step;
    State *state = step->state;
    Solution *solution = &step->solution;
    state_read_for_pressure(state);
    step_read_flow(step);
    filed->own_pressure = input_has(state->input, "pressure_remainder");
    solution->coeffs =
        filed->own_pressure ? coefficients_recall(state) : coefficients_frozen(state);
    solution->wells = wells_read(state);
    solution->transient = transient_read(state);
    if (filed->own_pressure || solution->transient.count > 0)
        solution->pressure = pressure_create(state, state->previous.pressure, 1);
    Input *input = input_open(advected);
    step->advected = field_read(input, &state->domain, "saturation", 1);
    input_close(input);
}

static void read_end(FiledStep *filed, const Model *start, const char *path)
{
    Step *step = &filed->step;
    State *end = state_open(path);
    check_end(start, &end->model);
    step->after = ledger_read(end->input, &end->model);
    step->advance.end = (Snapshot){
        .time = end->model.time, .saturation = end->saturation, .capacity = end->capacity};
    if (model_same_time(start, end->model.time, step->stepper.target))
        advance_read_reports(&step->advance, end->input, step->state);
    step->advance.saturation_rate =
        field_read_optional(end->input, &step->state->domain, "saturation_rate");
    step->advance.mobility_factor =
        field_read_optional(end->input, &step->state->domain, "mobility_factor");
    if (end->model.step != start->step) /* a stage has set the steps from now on */
        step->stepper.chosen = end->model.step;
    filed->end = end->input;
    end->input = NULL;
    end->saturation = end->capacity = NULL;
    state_close(end);
}

/* Whether the stage has passed on the ledger of the step before, although something has flowed. */
static bool is_unbooked(const Step *step)
{
    const Ledger *before = &step->before, *after = &step->after;
    bool same = !(after->steps > before->steps);
    for (int s = 0; s < STREAMS; s++)
        same &= after->field_volume[s] == before->field_volume[s];
    return after->last_step == 0 || (same && team_total(step->flow.term_count) > 0);
}

/* Books a step in which nothing has passed the accounts, so that the balance shows what is missing.
 * Any totals of the field stand. */
static void book_nothing(Step *step)
{
    const Model *model = &step->state->model;
    Snapshot snapshot = {.time = step->advance.end.time,
                         .moved = allocate(model_accounts(model), sizeof(Streams))};
    Ledger ledger = ledger_copy(&step->before, model);
    ledger_book(&ledger, step->state, &snapshot);
    for (int s = 0; s < STREAMS; s++) {
        ledger.field_volume[s] = step->after.field_volume[s];
        ledger.field_flow[s] =
            (ledger.field_volume[s] - step->before.field_volume[s]) / ledger.last_step;
    }
    ledger_free(&step->after);
    step->after = ledger;
    snapshot_free(&snapshot);
}

/* Says so once: after the first such step, no account has a flow. */
static void warn_of_ledger(const Step *step)
{
    bool first = step->before.last_step == 0;
    for (int i = 0; i < model_accounts(&step->state->model) * STREAMS; i++)
        first |= step->before.flow[i / STREAMS][i % STREAMS] != 0;
    if (first)
        note("warning: the stage that advances the time has left out the ledger (last_step, "
             "initial_water, water_injected, water_produced, oil_produced, and the volumes and "
             "flows of the wells and boundaries; see 'man streamfront-file'), so what it does not "
             "book counts as 0 and shows in balance_error");
}

FiledStep filed_step_read(const StepFiles *files)
{
    FiledStep filed = {.step.state = state_open(files->velocity ? files->velocity : files->state),
                       .start = input_open(files->state)};
    Step *step = &filed.step;
    Model start = model_read(filed.start), *model = &step->state->model;
    if (!files->velocity)
        start.method.tolerance = 0;
    step->before = ledger_read(filed.start, &start);
    step->stepper = timestepper_read(filed.start, &start);
    timestepper_plan(&step->stepper, &start);
    step->stepper.stop_at_reports |= !files->velocity;
    model->method.tolerance = start.method.tolerance;
    model->step = start.step;
    model->inner_report_count = start.inner_report_count;
    free(model->inner_reports);
    model->inner_reports = duplicate(start.inner_reports, start.inner_report_count, sizeof(double));
    read_end(&filed, &start, files->end);
    if (files->velocity)
        read_flow(&filed, files->advected);
    filed.unbooked = is_unbooked(step);
    if (filed.unbooked)
        book_nothing(step);
    model_free(&start);
    return filed;
}

void filed_step_close(FiledStep *filed)
{
    step_close(&filed->step);
    input_close(filed->start);
    input_close(filed->end);
}

void filed_step_write(FiledStep *filed, bool accepted, const char *path, long number)
{
    Step *step = &filed->step;
    const PreviousStep *previous = &step->state->previous;
    if (accepted) {
        if (filed->unbooked)
            warn_of_ledger(step);
        char *copy = format_text("%s", path);
        Publisher publisher = {
            .step = step, .parent = filed->end, .folder = dirname(copy), .number = number};
        publish_step(&publisher, path);
        drafts_free(&publisher.drafts);
        free(copy);
        return;
    }
    Output *output = output_create(path, filed->start, LEVEL_DIAGNOSIS);
    timestepper_write(output, &step->stepper);
    if (filed->own_pressure && judge_keeps_pressure(&step->state->model))
        pressure_write_modes(output, &step->state->domain, previous->pressure, previous->modes);
    if (previous->oil_factor)
        output_put(output, "well_oil_factor", previous->oil_factor);
    if (previous->saturation_rate)
        field_write(output, &step->state->domain, "saturation_rate", previous->saturation_rate, 1);
    output_close(output);
}
