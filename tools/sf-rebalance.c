/* sf-rebalance: a state in, the same with better rates for its injectors out. */
#include "base/message.h"
#include "io/run_folder.h"
#include "optimise/rebalance.h"
#include "solvers/petsc.h"
#include "step/step.h"

static double change = USUAL_CHANGE;
static const char *form, *from;

static const Option options[] = {
    {"change", 0, "SHARE", "change no rate by more than this share of itself (0.3)",
     .number = &change},
    {"from", 0, "WHEN", "change nothing before this time, or a date such as 2031-07-01",
     .text = &from},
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
    Input *input = input_open_last(arguments->input ? arguments->input : "-");
    Model model = model_read(input);
    Table table = schedule_table(input, &model, form);
    table_publish(&table, arguments->output);
    model_free(&model);
    input_close(input);
}

static void change_rates(const Arguments *arguments)
{
    tool_refuse_terminal();
    Step step = step_open(arguments->input, &stage_rebalance);
    step.most_change = change;
    const Model *model = &step.state->model;
    double first = time_of_from(step.state->input, from), report = model->time;
    while (model_is_before(model, report, first) && !model_has_ended(model, report))
        report = model_next_report(model, report);
    if (from && model_has_ended(model, report))
        note("warning: no step starts at or after %s, so no rate will change", from);
    if (report == model->time) {
        solver_start(arguments);
        stage_rebalance.compute(&step);
        solver_stop(true);
    }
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
