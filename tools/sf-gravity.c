#include "base/message.h"
#include "base/tool.h"
#include "step/step.h"

int main(int argc, char **argv)
{
    double length = -1;
    const Option options[] = {
        {"step", 0, "TIME", "act for this long, not for the step just taken", .seconds = &length},
        {0}};
    const Tool tool = {
        .name = "sf-gravity",
        .inputs = "[STATE]",
        .summary =
            "Lets water and oil pass each other under gravity and capillary pressure, for the step "
            "that a state has just taken.",
        .options = options,
        .most_inputs = 1,
        .parallel = true,
        .writes_netcdf = true};
    Arguments arguments = tool_start(&tool, argc, argv);

    Step step = step_open(arguments.input, &stage_gravity);
    const Model *model = &step.state->model;
    step.gravity_step = length < 0 ? step.gravity_step : length;
    if (step.gravity_step == 0 && model_has_countercurrent(model))
        note("%s: no step is waiting for gravity, so nothing changes", model->name);
    stage_gravity.compute(&step);
    step_write(&step, &stage_gravity, arguments.output);
    step_close(&step);
    return tool_finish();
}
