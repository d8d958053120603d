/* sf-judge: the files of a step in, the state that the run goes on from out. */
#include "base/message.h"
#include "base/scratch.h"
#include "solvers/petsc.h"
#include "step/judge.h"
#include "step/judge_files.h"

#include <stddef.h>

int main(int argc, char **argv)
{
    double number = 1;
    const Option options[] = {
        {"number", 0, "N", "name the states within the step from state-N.nc on", .number = &number},
        {0}};
    const Tool tool = {.name = "sf-judge",
                       .inputs = "STATE [VELOCITY [ADVECTED]] END",
                       .summary =
                           "Keeps a step that meets the tolerance, or has it redone shorter.",
                       .options = options,
                       .least_inputs = 2,
                       .most_inputs = 4,
                       .parallel = true,
                       .solver_options = true};
    Arguments arguments = tool_start(&tool, argc, argv);
    option_expect_count("number", number, 0);
    const char **input = arguments.inputs.item;
    int count = arguments.inputs.count;
    if (is_standard_stream(arguments.output))
        fail_usage("needs a file after -o");

    StepFiles files = {.state = input[0],
                       .velocity = count > 2 ? input[1] : NULL,
                       .advected = count > 2 ? input[2] : NULL,
                       .end = input[count - 1]};
    FiledStep filed = filed_step_read(&files);
    if (files.velocity)
        solver_start(&arguments);
    bool stands = judge_step(&filed.step, filed.own_pressure);
    if (files.velocity)
        solver_stop(false); /* PETSC_OPTIONS is meant for the pressure */

    tool_set_command("");
    filed_step_write(&filed, stands, arguments.output, (long)number);
    filed_step_close(&filed);
    return tool_finish();
}
