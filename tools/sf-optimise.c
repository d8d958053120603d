/* sf-optimise: the trials of a schedule in, the chokes for the next one out. */
#include "optimise/schedule_search.h"

#include "base/message.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_SPANS = 1000 };

static const char *from;
static double spans = 10;
static bool progress, best, chokes;

static const Option options[] = {
    {"from", 0, "WHEN", "change nothing before this time, or a date such as 2031-07-01",
     .text = &from},
    {"spans", 0, "N", "how many rates a well may have from then on (10)", .number = &spans},
    {"progress", 0, NULL, "only list the trials' values, as CSV", .flag = &progress},
    {"best", 0, NULL, "only print the folder of the best trial", .flag = &best},
    {"chokes", 0, NULL, "only print its chokes", .flag = &chokes},
    {0}};

static const Tool tool = {.name = "sf-optimise",
                          .inputs = "TRIAL...",
                          .summary =
                              "From the trials of a schedule so far, finds the limits on the "
                              "wells' rates\nthat the next one should try.",
                          .options = options,
                          .least_inputs = 1,
                          .most_inputs = -1};

int main(int argc, char **argv)
{
    Arguments arguments = tool_start(&tool, argc, argv);
    if (progress + best + chokes > 1)
        fail_usage("--progress, --best and --chokes do not go together");
    if (!(spans >= 1 && spans <= MOST_SPANS && spans == floor(spans)))
        fail_usage("--spans needs a whole number from 1 to %d", MOST_SPANS);
    Trials trials = trials_read(&highest_value, arguments.inputs);
    Horizon horizon = {from, (int)spans};
    if (progress)
        trials_print_progress(&trials, arguments.output);
    else if (best)
        trials_print_best(&trials, arguments.output);
    else if (chokes)
        chokes_print_best(&trials, horizon, arguments.output);
    else
        chokes_print_next(&trials, horizon, arguments.output);
    free(trials.score);
    return tool_finish();
}
