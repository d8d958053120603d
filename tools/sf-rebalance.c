/* sf-rebalance: a state in, the same with better rates for its injectors out. */
#include "analysis/schedule.h"
#include "base/message.h"
#include "pressure/solver.h"
#include "results/run_folder.h"
#include "step/rebalance.h"
#include "step/step.h"

static double change = USUAL_CHANGE;
static const char *form;

static const Option options[] = {
    {"change", 0, "SHARE", "change no rate by more than this share of itself (0.3)",
     .number = &change},
    {"schedule", 0, "FORM", "only print the rates of a state or a run: case, set or eclipse",
     .text = &form},
    {0}};

static const Tool tool = {
    .name = "sf-rebalance",
    .inputs = "[STATE]",
    .summary = "Moves water from the injectors that drive little oil to those that drive much.",
    .options = options,
    .most_inputs = 1,
    .parallel = true,
    .solver_options = true};

static void print_schedule(const Arguments *arguments)
{
    int count;
    char **paths = states_at(arguments->input ? arguments->input : "-", &count);
    Input *input = input_open(paths[count - 1]);
    Model model = model_read(input);
    Table table = schedule_table(input, &model, form);
    table_publish(&table, arguments->output);
    model_free(&model);
    input_close(input);
    states_free(paths, count);
}

static void change_rates(const Arguments *arguments)
{
    tool_refuse_terminal();
    Step step = step_open(arguments->input, &stage_rebalance);
    step.stock = &(Stock){0};
    step.most_change = change;
    solver_start(arguments);
    stage_rebalance.compute(&step);
    stock_free(step.stock);
    solver_stop(true);
    step_write(&step, &stage_rebalance, arguments->output);
    step_close(&step);
}

int main(int argc, char **argv)
{
    Arguments arguments = tool_start(&tool, argc, argv);
    if (!(change > 0 && change < 1))
        fail_usage("--change must lie between 0 and 1");
    if (form)
        print_schedule(&arguments);
    else
        change_rates(&arguments);
    return tool_finish();
}
