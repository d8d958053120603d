#include "base/tool.h"
#include "pressure/pressure.h"
#include "pressure/velocity.h"

int main(int argc, char **argv)
{
    const Tool tool = {.name = "sf-bdm",
                       .inputs = "[PRESSURE]",
                       .summary = "Adds the BDM velocity of a pressure, and its face fluxes.",
                       .most_inputs = 1,
                       .parallel = true,
                       .writes_netcdf = true};
    Arguments arguments = tool_start(&tool, argc, argv);

    State *state = state_open(arguments.input);
    state_read_permeability(state);
    Scheme scheme = scheme_create(state);
    Pressure pressure = pressure_read(&scheme);

    Velocity velocity = velocity_project(&scheme, pressure.modes, pressure.remainder);

    Output *output = output_create(arguments.output, state->input, LEVEL_PRESSURE);
    velocity_write(output, &state->domain, &velocity);
    output_close(output);

    velocity_free(&velocity);
    pressure_free(&pressure);
    scheme_free(&scheme);
    state_close(state);
    return tool_finish();
}
