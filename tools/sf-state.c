/* What a workflow must ask of a state, or do to it, between the steps. */
#include "base/message.h"
#include "base/scratch.h"
#include "base/tool.h"
#include "model/model.h"

#include <stdio.h>

static const char *other_path;
static double end = -1;

static const Option options[] = {
    {"same-case", 0, "OTHER", "fail unless OTHER differs in the end time at most",
     .text = &other_path},
    {"end", 0, "TIME", "write the state again, with this end time", .seconds = &end},
    {0}};

static const Tool tool = {
    .name = "sf-state",
    .inputs = "[STATE]",
    .summary = "Prints a state's time, step and end time, and whether it has gravity.",
    .options = options,
    .most_inputs = 1,
};

static void check_same_case(const Input *input)
{
    Input *other = input_open(other_path);
    const char *name = model_difference(input, other, (Words){0}, false);
    if (name)
        fail("%s and %s: '%s' differs", input->name, other->name, name);
    input_close(other);
}

static void write_with_new_end(const Input *input, const char *path)
{
    Output *output = output_create(path, input, LEVEL_DIAGNOSIS);
    output_scalar(output, "end_time", end);
    output_close(output);
}

static void print_facts(const Model *model)
{
    printf("time %.17g\nstep %.17g\nend %.17g\ngravity %d\n", model->time, model->step, model->end,
           model_has_countercurrent(model));
}

int main(int argc, char **argv)
{
    Arguments arguments = tool_start(&tool, argc, argv);
    if (end < 0 && !is_standard_stream(arguments.output))
        fail_usage("only --end writes a file");
    if (end >= 0)
        tool_refuse_terminal();

    Input *input = input_open(arguments.input);
    Model model = model_read(input);
    if (other_path)
        check_same_case(input);
    if (end >= 0)
        write_with_new_end(input, arguments.output);
    else if (!other_path)
        print_facts(&model);
    model_free(&model);
    input_close(input);
    return tool_finish();
}
