#include "base/tool.h"
#include "step/step.h"

int main(int argc, char **argv)
{
    double length = 0;
    const Option options[] = {
        {"step", 0, "TIME", "trace the lines for this step, not the case's", .seconds = &length},
        {0}};
    const Tool tool = {.name = "sf-trace",
                       .inputs = "[FLUXES]",
                       .summary = "Adds the streamlines of a state's face fluxes.",
                       .options = options,
                       .most_inputs = 1,
                       .parallel = true,
                       .writes_netcdf = true};
    Arguments arguments = tool_start(&tool, argc, argv);

    Step step = step_open(arguments.input, &stage_trace);
    step.length = length;
    stage_trace.compute(&step);
    step_write(&step, &stage_trace, arguments.output);
    step_close(&step);
    return tool_finish();
}
