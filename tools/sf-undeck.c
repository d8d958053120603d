/* sf-undeck: a state and OPM Flow's results for its deck in, a later state out. */
#include "base/message.h"
#include "base/tool.h"
#include "eclipse/flow/translation.h"

#include <math.h>

static int steps_until(const Translation *translation, double time)
{
    for (int step = 1; step <= translation->steps; step++)
        if (fabs(translation->times[step] - time) <= 1e-9 * time)
            return step;
    fail("%s: none of its steps ends at %g s", translation->state->model.name, time);
}

int main(int argc, char **argv)
{
    const char *stem = NULL;
    double time = NAN;
    const Option options[] = {
        {"results", 0, "STEM", "Flow's files are STEM.UNRST and the like", .text = &stem},
        {"time", 0, "TIME", "the state at this time, not at the end", .seconds = &time},
        {0}};
    const Tool tool = {.name = "sf-undeck",
                       .inputs = "--results STEM [STATE]",
                       .summary = "Turns OPM Flow's results into a state. STATE is the one that "
                                  "sf-deck was given.",
                       .options = options,
                       .most_inputs = 1,
                       .writes_netcdf = true};
    Arguments arguments = tool_start(&tool, argc, argv);
    if (!stem)
        fail_usage("needs --results STEM");

    State *state = state_open(arguments.input);
    Translation translation = translation_create(state);
    int steps = isnan(time) ? translation.steps : steps_until(&translation, time);
    Result result = result_read(&translation, stem, steps);
    if (result.substeps > steps)
        note("%s: Flow took %d steps for the case's %d", stem, result.substeps, steps);

    Output *output = output_create(arguments.output, state->input, LEVEL_STATE);
    output_drop(output, "saturation_rate");
    output_drop(output, "mobility_factor");
    output_drop(output, "gravity_step");
    output_scalar(output, "time", translation.times[steps]);
    field_write(output, &state->domain, "saturation", result.saturation, 1);
    field_write(output, &state->domain, "pressure", result.pressure, 1);
    state_write_head(output, state, result.pressure);
    output_put(output, "well_rate", result.well_rate);
    output_put(output, "well_pressure", result.well_pressure);
    ledger_write(output, &result.ledger, &state->model);
    output_close(output);

    result_free(&result);
    translation_free(&translation);
    state_close(state);
    return tool_finish();
}
