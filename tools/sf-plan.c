/* sf-plan: a state in, the same with the step that a run should take from it out. */
#include "base/tool.h"
#include "step/timestepper.h"

int main(int argc, char **argv)
{
    const Tool tool = {.name = "sf-plan",
                       .inputs = "[STATE]",
                       .summary =
                           "Chooses the next step of a run, and sets it as the state's step.",
                       .most_inputs = 1,
                       .writes_netcdf = true};
    Arguments arguments = tool_start(&tool, argc, argv);

    Input *input = input_open(arguments.input);
    Model model = model_read(input);
    Timestepper stepper = timestepper_read(input, &model);

    timestepper_plan(&stepper, &model);

    tool_set_command("");
    Output *output = output_create(arguments.output, input, LEVEL_DIAGNOSIS);
    timestepper_write_plan(output, &model);
    output_close(output);

    model_free(&model);
    input_close(input);
    return tool_finish();
}
