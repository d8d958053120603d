#include "base/message.h"
#include "pressure/solver.h"
#include "stepping/streamlines.h"

#include <math.h>

int main(int argc, char **argv)
{
    double first = NAN;
    bool rebalances = false;
    const Option options[] = {
        {"series", 0, "N", "run to the end time; -o is a folder for state-N.nc and those after",
         .number = &first},
        {"rebalance", 0, NULL, "in a series, do what sf-rebalance does at each report",
         .flag = &rebalances},
        {0}};
    const Tool tool = {.name = "sf-step",
                       .inputs = "[STATE]",
                       .summary =
                           "Gives the next state, as the pipe from sf-pressure to sf-gravity "
                           "does, but in one process.",
                       .options = options,
                       .most_inputs = 1,
                       .parallel = true,
                       .writes_netcdf = true,
                       .solver_options = true};
    Arguments arguments = tool_start(&tool, argc, argv);
    series_check_usage(first, &arguments);
    if (rebalances && isnan(first))
        fail_usage("--rebalance needs --series");

    State *state = state_open(arguments.input);
    state_read_for_pressure(state);
    state->parts = parts_read(state->input, &state->domain);
    step_check_start(state);

    const Stepper stepper = {
        .take = streamlines_step, .streamlines = true, .rebalances = rebalances, .name = tool.name};
    solver_start(&arguments);
    if (isnan(first))
        series_of_one(&stepper, state, model_next_time(&state->model, 0), arguments.output);
    else
        series_to_end(&stepper, state, arguments.output, (long)first);
    solver_stop(true);

    state_close(state);
    return tool_finish();
}
