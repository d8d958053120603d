/* sf-tpfa: a state in, the next one by fully implicit TPFA out. */
#include "base/message.h"
#include "pressure/solver.h"
#include "reference/implicit.h"
#include "stepping/series.h"

#include <math.h>

static Attempt take(const State *state, Stock *stock, double time, bool estimate)
{
    (void)stock, (void)estimate;
    Wells wells = wells_create(state, 0);
    Implicit next = implicit_step(state, &wells, time);
    if (next.cut)
        note("%s: Newton's method failed on the whole step, so it was cut into %d parts",
             state->model.name, next.parts);
    return (Attempt){.step.end = next.end,
                     .pressure = {.modes = next.pressure, .count = 1},
                     .wells = wells,
                     .newton_iterations = next.iterations,
                     .parts = next.parts};
}

int main(int argc, char **argv)
{
    double step = NAN, first = NAN;
    const Option options[] = {
        {"step", 0, "TIME", "take this step, not the case's", .seconds = &step},
        {"series", 0, "N", "run to the end time; -o is a folder for state-N.nc and those after",
         .number = &first},
        {0}};
    const Tool tool = {.name = "sf-tpfa",
                       .inputs = "[STATE]",
                       .summary = "Takes one step by the reference method: fully implicit TPFA.",
                       .options = options,
                       .most_inputs = 1,
                       .parallel = true,
                       .writes_netcdf = true,
                       .solver_options = true};
    Arguments arguments = tool_start(&tool, argc, argv);
    series_check_usage(first, &arguments);
    if (step == 0)
        fail_usage("--step must be positive");
    if (!isnan(step) && !isnan(first))
        fail_usage("a series takes the case's steps, not that of --step");

    State *state = state_open(arguments.input);
    const Model *model = &state->model;
    state_read_for_pressure(state);
    if (state_has_full_tensor(state))
        note("warning: %s: TPFA ignores the off-diagonal permeability", model->name);
    double time = model_next_time(model, isnan(step) ? 0 : step);
    if (time == model->time)
        fail("%s: the step is too small to advance the time", model->name);

    const Stepper stepper = {.take = take, .name = tool.name};
    solver_start(&arguments);
    if (isnan(first))
        series_of_one(&stepper, state, time, arguments.output);
    else
        series_to_end(&stepper, state, arguments.output, (long)first);
    solver_stop(true);

    state_close(state);
    return tool_finish();
}
