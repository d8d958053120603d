#include "base/message.h"
#include "base/tool.h"
#include "lines/lines.h"
#include "transport/step.h"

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

    State *state = state_open(arguments.input);
    const Model *model = &state->model;
    double next_time = model_next_time(model, length > 0 ? length : 0);
    if (length == 0 || next_time == model->time)
        fail_usage("--step is too small to advance the time");
    lines_in(state->input);
    Ledger ledger = ledger_read(state->input, model);
    Flow flow = flow_read(state);

    Step step = step_create(&flow, next_time - model->time);
    if (model->method.transport == TRANSPORT_PAPER)
        step_as_in_paper(&step);
    else
        step_conservatively(&step);
    step_book(&step, next_time, &ledger);

    Output *output = output_create(arguments.output, state->input, LEVEL_PRESSURE);
    output_scalar(output, "time", next_time);
    ledger_write(output, &ledger, model);
    field_write(output, &state->domain, "saturation", step.saturation, 1);
    if (step.saturation_rate)
        field_write(output, &state->domain, "saturation_rate", step.saturation_rate, 1);
    else
        output_drop(output, "saturation_rate");
    if (fluid_has_gravity(&model->fluid))
        output_scalar(output, "gravity_step", step.length);
    output_close(output);

    step_free(&step);
    flow_free(&flow);
    ledger_free(&ledger);
    state_close(state);
    return tool_finish();
}
