#include "base/tool.h"
#include "solvers/petsc.h"
#include "step/step.h"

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

    Step step = step_open(arguments.input, &stage_pressure);
    solver_start(&arguments);
    stage_pressure.compute(&step);
    solver_stop(true);
    step_write(&step, &stage_pressure, arguments.output);
    step_close(&step);
    return tool_finish();
}
