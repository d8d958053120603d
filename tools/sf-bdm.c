#include "base/tool.h"
#include "lines/flow.h"
#include "pressure/pressure.h"
#include "pressure/velocity.h"

#include <stdlib.h>

/* Fluxes beside no pressure of sf-pressure's come from a solver that does the work of both. */
static bool has_foreign_fluxes(const Input *input)
{
    return !input_has(input, "pressure_remainder") && input_has_fluxes(input);
}

static Flow flow_of(const State *state, const Velocity *velocity, const Pressure *pressure)
{
    const Model *model = &state->model;
    double *flux[WAYS],
        *rates = input_array(state->input, model_completion_rates(model), model->completion_count);
    ways_copy(&state->domain, velocity->flux, flux);
    Flow flow = flow_create(state, flux, rates, pressure->modes);
    free(rates);
    return flow;
}

static void add_velocity(State *state, const char *path)
{
    state_read_for_pressure(state);
    Medium medium = medium_recall(state);
    Scheme scheme = scheme_create(state, &medium, model_order(&state->model));
    Pressure pressure = pressure_read(state, &scheme.basis);

    Velocity velocity = velocity_project(&scheme, pressure.modes, pressure.remainder);
    Flow flow = state->capacity ? flow_of(state, &velocity, &pressure) : (Flow){0};

    Output *output = output_create(path, state->input, LEVEL_PRESSURE);
    velocity_write(output, &state->domain, &velocity);
    flow_write_split(output, &flow);
    output_close(output);

    flow_free(&flow);
    velocity_free(&velocity);
    pressure_free(&pressure);
    scheme_free(&scheme);
    medium_free(&medium);
}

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
    if (has_foreign_fluxes(state->input))
        output_close(output_create(arguments.output, state->input, LEVEL_VELOCITY));
    else
        add_velocity(state, arguments.output);
    state_close(state);
    return tool_finish();
}
