#include "base/message.h"
#include "base/tool.h"
#include "step/step.h"

int main(int argc, char **argv)
{
    double length = -1;
    const Option options[] = {
        {"step", 0, "TIME", "take a step of this length, not the case's", .seconds = &length}, {0}};
    const Tool tool = {.name = "sf-fronttrack",
                       .inputs = "[STREAMLINES]",
                       .summary = "Tracks the fronts along streamlines for one step, and gives the "
                                  "next state.",
                       .options = options,
                       .most_inputs = 1,
                       .parallel = true,
                       .writes_netcdf = true};
    Arguments arguments = tool_start(&tool, argc, argv);

    Step step = step_open(arguments.input, &stage_fronttrack);
    step.length = length > 0 ? length : 0;
    if (length == 0 || step_end_time(&step) == step.state->model.time)
        fail_usage("--step is too small to advance the time");
    stage_fronttrack.compute(&step);
    step_write(&step, &stage_fronttrack, arguments.output);
    step_close(&step);
    return tool_finish();
}
