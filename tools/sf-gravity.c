#include "base/message.h"
#include "base/tool.h"
#include "transport/gravity.h"

#include <stdlib.h>

int main(int argc, char **argv)
{
    double length = -1;
    const Option options[] = {
        {"step", 0, "TIME", "act for this long, not for the step just taken", .seconds = &length},
        {0}};
    const Tool tool = {.name = "sf-gravity",
                       .inputs = "[STATE]",
                       .summary = "Lets water and oil pass each other under gravity, for the step "
                                  "that a state has just taken.",
                       .options = options,
                       .most_inputs = 1,
                       .parallel = true,
                       .writes_netcdf = true};
    Arguments arguments = tool_start(&tool, argc, argv);

    State *state = state_open(arguments.input);
    const Domain *domain = &state->domain;
    state_read_permeability(state);
    if (length < 0)
        length = input_scalar_or(state->input, "gravity_step", 0);
    if (length == 0 && fluid_has_gravity(&state->model.fluid))
        note("%s: no step is waiting for gravity, so nothing changes", state->model.name);
    double *rate = field_read_optional(state->input, domain, "saturation_rate");
    state->parts = parts_read(state->input, domain);

    gravity_step(state, length, state->saturation, &state->parts, rate);

    Output *output = output_create(arguments.output, state->input, LEVEL_PRESSURE);
    output_drop(output, "gravity_step");
    field_write(output, domain, "saturation", state->saturation, 1);
    parts_write(output, domain, &state->parts);
    field_write_optional(output, domain, "saturation_rate", rate);
    output_close(output);

    free(rate);
    state_close(state);
    return tool_finish();
}
