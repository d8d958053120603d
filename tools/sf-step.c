/* sf-step: a state in, the next one out, or a whole series of them. */
#include "base/memory.h"
#include "base/message.h"
#include "optimise/rebalance.h"
#include "state/gas.h"
#include "step/series.h"
#include "summary/facts.h"

#include <math.h>

static const Stage *const series[] = {&stage_pressure,   &stage_bdm,     &stage_trace,
                                      &stage_fronttrack, &stage_gravity, NULL};

int main(int argc, char **argv)
{
    double first = NAN, every = 1;
    bool rebalances = false, tells = false;
    const char *name = NULL;
    const Option options[] = {
        {"series", 0, "N", "run to the end time; -o is a folder for state-N.nc and those after",
         .number = &first},
        {"rebalance", 0, NULL, "in a series, do what sf-rebalance does at each report",
         .flag = &rebalances},
        {"facts", 0, NULL, "in a series, print what sf-run needs of each state", .flag = &tells},
        {"every", 0, "N", "in a series, only every N-th state will be kept", .number = &every},
        {"name", 0, "TEXT", "what messages call the case, in place of the state's file",
         .text = &name},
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
    series_check_usage(first, &arguments);
    if (rebalances && isnan(first))
        fail_usage("--rebalance needs --series");

    Step step = {
        .state = state_open(arguments.input), .series = series, .most_change = USUAL_CHANGE};
    set_text(&step.state->model.name, name);
    stage_pressure.read(&step);
    stage_fronttrack.read(&step);
    Publisher publisher = {.step = &step,
                           .control = rebalances ? &stage_rebalance : NULL,
                           .every = every,
                           .describe = tells ? facts_as_line : gas_watch};
    series_run(publisher, first, &arguments);
    step_close(&step);
    return tool_finish();
}
