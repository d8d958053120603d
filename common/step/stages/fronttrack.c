/* The saturation moves along the lines, and the ledger books what has passed. */
#include "step/step.h"

#include "base/message.h"
#include "state/foreign.h"
#include "state/tracers.h"

static void read(Step *step)
{
    State *state = step->state;
    input_expect_laws(state->input);
    if (!step->series) {
        step->lines[0] = line_store_of_file(state->input, &state->model);
        step_read_flow(step);
    }
    step->before = ledger_read(state->input, &state->model);
    state->distribution = distribution_read(state->input, &state->model, &state->domain);
    state->concentration_parts = concentration_parts_read(state);
    if (input_has(state->input, "gravity_step"))
        note("warning: %s: the step before this one has not been through sf-gravity",
             state->model.name);
}

static void compute(Step *step)
{
    const Model *model = &step->state->model;
    step->advance = advance_along(step->state, &step->flow, step->pressure, &step->lines[0],
                                  step_end_time(step));
    line_store_free(&step->lines[0]);
    bundle_free(&step->bundle[0]);
    step->after = ledger_copy(&step->before, model);
    ledger_book(&step->after, step->state, &step->advance.end);
    step->gravity_step = model_has_countercurrent(model) ? step->advance.end.time - model->time : 0;
}

static void write(const Step *step, Output *output)
{
    advance_write(output, step->state, &step->advance);
    ledger_write(output, &step->after, &step->state->model);
    output_drop(output, "pressure_solved"); /* a stage of the user's may have passed these on */
    output_drop(output, "well_pressure_solved");
    if (step->gravity_step > 0)
        output_scalar(output, "gravity_step", step->gravity_step);
    if (!step->series)
        advance_write_reports(output, step->state, &step->advance);
}

static void hand_over(Step *step)
{
    State *state = step->state;
    Advance *advance = &step->advance;
    step_hand_over(step, &advance->end.saturation, &state->saturation, 1);
    step_hand_over(step, &advance->end.capacity, &state->capacity, PHASES);
    step_hand_over(step, &advance->saturation_rate, &state->previous.saturation_rate, 1);
    step_hand_over(step, &advance->mobility_factor, &state->previous.mobility_factor, 1);
    step_hand_over(step, &advance->end.concentration, &state->concentration,
                   state->model.tracer_count);
    step_hand_over(step, &advance->concentration_parts, &state->concentration_parts,
                   tracer_parts(&state->model));
    distribution_free(&state->distribution);
    state->distribution = advance->distribution;
    advance->distribution = (Distribution){0};
}

const Stage stage_fronttrack = {"sf-fronttrack", LEVEL_PRESSURE, read, compute, write, hand_over};
