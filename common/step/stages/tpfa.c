/* A whole step by the reference method, in the place of the stages from the pressure to gravity. */
#include "step/step.h"

#include "base/message.h"
#include "implicit/implicit.h"

#include <stdlib.h>

static void read(Step *step)
{
    State *state = step->state;
    state->model.inner_report_count = 0; /* so it stops at each change of a control */
    state_read_for_pressure(state);
    step->before = ledger_read(state->input, &state->model);
    if (state_has_full_tensor(state))
        note("warning: %s: TPFA ignores the off-diagonal permeability", state->model.name);
}

static void compute(Step *step)
{
    const State *state = step->state;
    step->solution.wells = wells_create(state, 0);
    Implicit next = implicit_step(state, &step->solution.wells, step_end_time(step));
    if (next.cut)
        note("%s: Newton's method failed on the whole step, so it was cut into %d parts",
             state->model.name, next.substeps);
    step->solution.pressure = (Pressure){.modes = next.pressure, .count = 1};
    step->advance.end = next.end;
    step->newton_iterations = next.iterations;
    step->implicit_substeps = next.substeps;
    step->after = ledger_copy(&step->before, &state->model);
    ledger_book(&step->after, state, &next.end);
}

static void write(const Step *step, Output *output)
{
    const State *state = step->state;
    output_drop(output, "gravity_step");
    output_drop(output, "well_oil_factor");
    output_scalar(output, "newton_iterations", step->newton_iterations);
    output_scalar(output, "step_parts", step->implicit_substeps);
    field_write(output, &state->domain, "pressure", step->solution.pressure.modes, 1);
    state_write_head(output, state, step->solution.pressure.modes);
    wells_write(output, &step->solution.wells, &state->model);
    advance_write(output, state, &step->advance);
    ledger_write(output, &step->after, &state->model);
}

static void hand_over(Step *step)
{
    stage_pressure.hand_over(step);
    stage_fronttrack.hand_over(step);
    free(step->state->previous.oil_factor);
    step->state->previous.oil_factor = NULL;
}

const Stage stage_tpfa = {"sf-tpfa", LEVEL_STATE, read, compute, write, hand_over};
