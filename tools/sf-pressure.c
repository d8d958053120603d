#include "base/tool.h"
#include "pressure/solve.h"
#include "pressure/solver.h"

int main(int argc, char **argv)
{
    const Tool tool = {.name = "sf-pressure",
                       .inputs = "[STATE]",
                       .summary =
                           "Adds the pressure of the next step to a state, by SWIPG or TPFA.",
                       .most_inputs = 1,
                       .parallel = true,
                       .writes_netcdf = true,
                       .solver_options = true};
    Arguments arguments = tool_start(&tool, argc, argv);

    State *state = state_open(arguments.input);
    state_read_for_pressure(state);
    Medium medium = medium_forecast(state);
    Wells wells;

    solver_start(&arguments);
    Stock stock = {0};
    Solution solution = pressure_solve(state, &medium, &stock, &wells);
    stock_free(&stock);
    multigrid_free(solution.levels);
    velocity_free(&solution.velocity);
    solver_stop(true);

    Output *output = output_create(arguments.output, state->input, LEVEL_STATE);
    pressure_write(output, &state->domain, &solution.pressure);
    medium_write(output, &state->domain, &medium);
    wells_write(output, &wells, &state->model);
    output_close(output);

    pressure_free(&solution.pressure);
    wells_free(&wells);

    medium_free(&medium);
    state_close(state);
    return tool_finish();
}
