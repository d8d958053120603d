#include "base/message.h"
#include "base/tool.h"
#include "model/wells.h"
#include "transport/step.h"

#include <stdlib.h>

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
    LineSource source = source_from_file(state->input, model);
    Flow flow = flow_read(state);
    Ledger ledger = ledger_read(state->input, model);
    state->parts = parts_read(state->input, &state->domain);
    step_check_start(state);

    Step step = step_take(&flow, &source, next_time);
    ledger_book(&ledger, state, &step.end);
    if (input_has(state->input, "well_expected_share")) {
        double *expected = input_array(state->input, "well_expected_share", model->well_count);
        step.oil_factor = wells_oil_factors(model, expected, &step.end);
        free(expected);
    }

    Output *output = output_create(arguments.output, state->input, LEVEL_PRESSURE);
    step_write(output, state, &step);
    step_write_stops(output, state, &step);
    ledger_write(output, &ledger, model);
    if (model_has_counterflow(model))
        output_scalar(output, "gravity_step", next_time - model->time);
    output_close(output);

    step_free(&step);
    ledger_free(&ledger);
    flow_free(&flow);
    source_free(&source);
    state_close(state);
    return tool_finish();
}
