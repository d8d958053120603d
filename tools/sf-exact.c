/* sf-exact: the start of a one-dimensional flood in, its exact state at a later time out. */
#include "base/tool.h"
#include "exact/exact.h"

int main(int argc, char **argv)
{
    double time = -1;
    const Option options[] = {
        {"time", 0, "TIME", "the time of the result; the case's end by default", .seconds = &time},
        {0}};
    const Tool tool = {.name = "sf-exact",
                       .inputs = "[STATE]",
                       .summary = "Gives the exact Buckley-Leverett state of a case whose flow is "
                                  "one-dimensional.",
                       .options = options,
                       .most_inputs = 1,
                       .writes_netcdf = true};
    Arguments arguments = tool_start(&tool, argc, argv);

    State *state = state_open(arguments.input);
    state_read_permeability(state);
    CoreFlood flood = core_flood_of(state);
    Ledger ledger = exact_advance(state, &flood, time < 0 ? state->model.end : time);

    Output *output = output_create(arguments.output, state->input, LEVEL_STATE);
    output_scalar(output, "time", state->model.time);
    field_write(output, &state->domain, "saturation", state->saturation, 1);
    ledger_write(output, &ledger, &state->model);
    output_close(output);

    ledger_free(&ledger);
    core_flood_free(&flood);
    state_close(state);
    return tool_finish();
}
