#include "base/tool.h"
#include "step/step.h"

int main(int argc, char **argv)
{
    const Tool tool = {.name = "sf-bdm",
                       .inputs = "[PRESSURE]",
                       .summary = "Adds the BDM velocity of a pressure, and its face fluxes.",
                       .most_inputs = 1,
                       .parallel = true,
                       .writes_netcdf = true};
    Arguments arguments = tool_start(&tool, argc, argv);

    Step step = step_open(arguments.input, &stage_bdm);
    stage_bdm.compute(&step);
    step_write(&step, &stage_bdm, arguments.output);
    step_close(&step);
    return tool_finish();
}
