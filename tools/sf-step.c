/* The stages of a step in one process. Starting a program and passing a file can cost more than a
 * stage's own work; this gives the same bits without either. */
#include "base/memory.h"
#include "base/scratch.h"
#include "base/stopwatch.h"
#include "base/team.h"
#include "base/tool.h"
#include "lines/trace.h"
#include "pressure/solve.h"
#include "pressure/solver.h"
#include "pressure/velocity.h"
#include "transport/gravity.h"
#include "transport/step.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static Step advect(const State *state, Pressure *pressure, Wells *wells)
{
    const Model *model = &state->model;
    stopwatch_act_as("sf-pressure");
    Scheme scheme = scheme_create(state);
    *wells = wells_create(state, scheme.basis.order);
    *pressure = pressure_solve(&scheme, wells);
    stopwatch_act_as("sf-bdm");
    Velocity velocity = velocity_of_faces(&scheme, pressure->modes, pressure->remainder);
    scheme_free(&scheme);

    stopwatch_act_as("sf-trace");
    double next_time = model_next_time(model, 0);
    Flow flow = flow_create(state, velocity.flux, wells->layer_rate);
    Bundle bundle = trace_lines(&flow, next_time - model->time);
    LineSource source = source_from_bundle(&bundle);
    stopwatch_act_as("sf-fronttrack");
    Step step = step_take(&flow, &source, next_time);
    source_free(&source);
    bundle_free(&bundle);
    flow_free(&flow);
    return step;
}

/* Closes the state, and returns whether the next one has reached the end time. */
static bool take_step(State *state, const char *to)
{
    state_read_permeability(state);
    Pressure pressure;
    Wells wells;
    Step step = advect(state, &pressure, &wells);
    stopwatch_act_as("sf-gravity");
    if (fluid_has_gravity(&state->model.fluid))
        gravity_step(state, step.length, step.saturation, step.saturation_rate);

    stopwatch_act_as(NULL);
    solver_release_output();
    Output *output = output_create(to, state->input, LEVEL_STATE);
    output_drop(output, "gravity_step");
    pressure_write(output, &state->domain, &pressure);
    wells_write(output, &wells);
    step_write(output, &step);
    output_close(output);

    bool ended = model_has_ended(&state->model, step.next_time);
    step_free(&step);
    wells_free(&wells);
    pressure_free(&pressure);
    state_close(state);
    return ended;
}

/* A state is announced once every rank has it open again, so that the caller may move it. */
static void take_series(State *state, const char *folder, long number)
{
    tool_set_command("sf-step"); /* no state may depend on where the series began */
    for (; state; number++) {
        char *path = format_text("%s/state-%04ld.nc", folder, number);
        state = take_step(state, path) ? NULL : state_open(path);
        free(path);
        team_total(0);
        if (team_rank() == 0 && (printf("state %04ld\n", number) < 0 || fflush(stdout) != 0))
            fail("standard output: cannot write");
    }
}

int main(int argc, char **argv)
{
    double first = NAN;
    const Option options[] = {
        {"series", 0, "N", "step to the end time; -o is a folder for state-N.nc and those after",
         .number = &first},
        {0}};
    const Tool tool = {.name = "sf-step",
                       .inputs = "[STATE]",
                       .summary =
                           "Gives the next state, as the pipe from sf-pressure to sf-gravity "
                           "does, but in one process.",
                       .options = options,
                       .most_inputs = 1,
                       .parallel = true,
                       .writes_netcdf = true,
                       .solver_options = true};
    Arguments arguments = tool_start(&tool, argc, argv);
    if (!isnan(first) &&
        (first < 0 || first > 1e9 || first != floor(first) || is_standard_stream(arguments.output)))
        fail_usage("--series needs a whole number, and a folder after -o");

    State *state = state_open(arguments.input);
    solver_start(&arguments);
    if (isnan(first))
        take_step(state, arguments.output);
    else
        take_series(state, arguments.output, (long)first);
    solver_stop();
    return tool_finish();
}
