/* The velocity of a pressure, and the part of it that lines can carry. */
#include "step/step.h"

#include "step/old_pressure.h"

/* Fluxes that the file already has are kept, whoever has made them. */
static void read(Step *step)
{
    State *state = step->state;
    const Model *model = &state->model;
    Solution *solution = &step->solution;
    if (input_has_fluxes(state->input)) {
        if (state->capacity)
            step_read_flow(step);
        return;
    }
    state_read_for_pressure(state);
    solution->coeffs = coefficients_recall(state);
    Basis basis = basis_create(&model->grid, model_order(model));
    solution->pressure = pressure_read(state, &basis);
    bool old = pressure_is_old(state);
    if (state->capacity || old)
        solution->wells.completion_rate =
            input_array(state->input, "completion_rate", model->completion_count);
    if (old)
        solution->velocity = velocity_of_old_pressure(state, solution);
}

static void compute(Step *step)
{
    const State *state = step->state;
    Solution *solution = &step->solution;
    if (solution->pressure.modes && !solution->velocity.flux[NNC]) {
        Scheme scheme = scheme_create(state, &solution->coeffs, model_order(&state->model));
        solution->velocity =
            velocity_project(&scheme, solution->pressure.modes, solution->pressure.remainder);
        scheme_free(&scheme);
    }
    if (state->capacity)
        step_flow(step);
}

static void write(const Step *step, Output *output)
{
    if (step->series)
        return;
    if (step->solution.velocity.flux[NNC])
        velocity_write(output, &step->state->domain, &step->solution.velocity);
    flow_write_split(output, &step->flow);
}

const Stage stage_bdm = {"sf-bdm", LEVEL_VELOCITY, read, compute, write, NULL};
