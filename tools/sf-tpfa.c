/* sf-tpfa: a state in, the next one by fully implicit TPFA out. */
#include "base/memory.h"
#include "base/message.h"
#include "state/gas.h"
#include "step/series.h"
#include "summary/facts.h"

#include <math.h>

static const Stage *const series[] = {&stage_tpfa, NULL};

int main(int argc, char **argv)
{
    double length = NAN, first = NAN;
    bool tells = false;
    const char *name = NULL;
    const Option options[] = {
        {"step", 0, "TIME", "take this step, not the case's", .seconds = &length},
        {"series", 0, "N", "run to the end time; -o is a folder for state-N.nc and those after",
         .number = &first},
        {"facts", 0, NULL, "in a series, print what sf-run needs of each state", .flag = &tells},
        {"name", 0, "TEXT", "what messages call the case, in place of the state's file",
         .text = &name},
        {0}};
    const Tool tool = {.name = "sf-tpfa",
                       .inputs = "[STATE]",
                       .summary = "Takes one step by the reference method: fully implicit TPFA.",
                       .options = options,
                       .most_inputs = 1,
                       .parallel = true,
                       .writes_netcdf = true,
                       .solver_options = true};
    Arguments arguments = tool_start(&tool, argc, argv);
    series_check_usage(first, &arguments);
    if (length == 0)
        fail_usage("--step must be positive");
    if (!isnan(length) && !isnan(first))
        fail_usage("a series takes the case's steps, not that of --step");

    Step step = step_open(arguments.input, &stage_tpfa);
    set_text(&step.state->model.name, name);
    step.series = series;
    step.length = isnan(length) ? 0 : length;
    if (step_end_time(&step) == step.state->model.time)
        fail("%s: the step is too small to advance the time", step.state->model.name);
    series_run((Publisher){.step = &step, .describe = tells ? facts_as_line : gas_watch}, first,
               &arguments);
    step_close(&step);
    return tool_finish();
}
