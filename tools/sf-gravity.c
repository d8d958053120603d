#include "base/message.h"
#include "base/tool.h"
#include "model/contents.h"
#include "transport/counterflow.h"

#include <stdlib.h>

int main(int argc, char **argv)
{
    double length = -1;
    const Option options[] = {
        {"step", 0, "TIME", "act for this long, not for the step just taken", .seconds = &length},
        {0}};
    const Tool tool = {
        .name = "sf-gravity",
        .inputs = "[STATE]",
        .summary =
            "Lets water and oil pass each other under gravity and capillary pressure, for the step "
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
    if (length == 0 && model_has_counterflow(&state->model))
        note("%s: no step is waiting for gravity, so nothing changes", state->model.name);
    double *rate = field_read_optional(state->input, domain, "saturation_rate");
    double *pressure = state->capacity ? field_read(state->input, domain, "pressure", 1) : NULL;
    state->parts = parts_read(state->input, domain);

    Moment moment = {.saturation = state->saturation, .capacity = state->capacity};
    counterflow_step(state, pressure, length, &moment, &state->parts, rate);

    Output *output = output_create(arguments.output, state->input, LEVEL_PRESSURE);
    output_drop(output, "gravity_step");
    field_write(output, domain, "saturation", state->saturation, 1);
    capacity_write(output, state, state->capacity);
    parts_write(output, domain, &state->parts);
    field_write_optional(output, domain, "saturation_rate", rate);
    output_close(output);

    free(pressure);
    free(rate);
    state_close(state);
    return tool_finish();
}
