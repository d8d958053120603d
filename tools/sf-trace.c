#include "base/tool.h"
#include "lines/source.h"
#include "lines/trace.h"

int main(int argc, char **argv)
{
    double step = 0;
    const Option options[] = {
        {"step", 0, "TIME", "trace the lines for this step, not the case's", .seconds = &step},
        {0}};
    const Tool tool = {.name = "sf-trace",
                       .inputs = "[FLUXES]",
                       .summary = "Adds the streamlines of a state's face fluxes.",
                       .options = options,
                       .most_inputs = 1,
                       .parallel = true,
                       .writes_netcdf = true};
    Arguments arguments = tool_start(&tool, argc, argv);

    State *state = state_open(arguments.input);
    const Model *model = &state->model;
    Flow flow = flow_read(state);
    state->parts = parts_read(state->input, &state->domain);

    Bundle bundle = trace_lines(&flow, model_next_time(model, step) - model->time, false);
    LineSource source = source_from_bundle(&bundle);

    Output *output = output_create(arguments.output, state->input, LEVEL_VELOCITY);
    source_write(output, &source);
    output_close(output);

    source_free(&source);
    bundle_free(&bundle);
    flow_free(&flow);
    state_close(state);
    return tool_finish();
}
