/* sf-tpfa: a state in, the next one by fully implicit TPFA out. */
#include "base/message.h"
#include "base/tool.h"
#include "pressure/solver.h"
#include "reference/implicit.h"

#include <math.h>

static void write_state(const char *path, const State *state, double time, const Implicit *next,
                        const Wells *wells, const Ledger *ledger)
{
    Output *output = output_create(path, state->input, LEVEL_STATE);
    output_drop(output, "saturation_rate");
    output_drop(output, "mobility_factor");
    output_drop(output, "gravity_step");
    output_scalar(output, "time", time);
    output_scalar(output, "newton_iterations", next->iterations);
    output_scalar(output, "step_parts", next->parts);
    field_write(output, &state->domain, "saturation", next->saturation, 1);
    field_write(output, &state->domain, "pressure", next->pressure, 1);
    wells_write(output, wells);
    ledger_write(output, ledger, &state->model);
    output_close(output);
}

int main(int argc, char **argv)
{
    double step = NAN;
    const Option options[] = {
        {"step", 0, "TIME", "take this step, not the case's", .seconds = &step}, {0}};
    const Tool tool = {.name = "sf-tpfa",
                       .inputs = "[STATE]",
                       .summary = "Takes one step by the reference method: fully implicit TPFA.",
                       .options = options,
                       .most_inputs = 1,
                       .parallel = true,
                       .writes_netcdf = true,
                       .solver_options = true};
    Arguments arguments = tool_start(&tool, argc, argv);
    if (step == 0)
        fail_usage("--step must be positive");

    State *state = state_open(arguments.input);
    const Model *model = &state->model;
    state_read_permeability(state);
    if (state_has_full_tensor(state))
        note("warning: %s: TPFA ignores the off-diagonal permeability", model->name);
    Ledger ledger = ledger_read(state->input, model);
    Wells wells = wells_create(state, 0);
    double time = model_next_time(model, isnan(step) ? 0 : step);
    if (time == model->time)
        fail("%s: the step is too small to advance the time", model->name);

    solver_start(&arguments);
    Implicit next = implicit_step(state, &wells, time - model->time);
    solver_stop();
    if (next.parts > 1)
        note("%s: Newton's method failed on the whole step, so it was cut into %d parts",
             model->name, next.parts);
    ledger_book(&ledger, state, time, next.moved, next.outlet_saturation);

    write_state(arguments.output, state, time, &next, &wells, &ledger);
    implicit_free(&next);
    wells_free(&wells);
    ledger_free(&ledger);
    state_close(state);
    return tool_finish();
}
