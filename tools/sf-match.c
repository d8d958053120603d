/* sf-match: the runs of a history match in, the permeability for the next one out. */
#include "base/memory.h"
#include "base/units.h"
#include "io/run_folder.h"
#include "optimise/history_match.h"
#include "solvers/petsc.h"

#include <math.h>
#include <stdlib.h>

static Prior prior = {{NAN, NAN, NAN}, .spread = 3, .bound = 30};
static bool progress, best, keywords;

static const Option options[] = {
    {"length-x", 0, "METRES", "the correlation length of the change along x (by the wells)",
     .number = &prior.length[X]},
    {"length-y", 0, "METRES", "the same along y (that along x)", .number = &prior.length[Y]},
    {"length-z", 0, "METRES", "the same along z (a quarter of the thickness)",
     .number = &prior.length[Z]},
    {"spread", 0, "FACTOR", "by which the permeability is likely to be off (3)",
     .number = &prior.spread},
    {"bound", 0, "FACTOR", "by which it may change at most, either way (30)",
     .number = &prior.bound},
    {"progress", 0, NULL, "only list the runs' misfits, as CSV", .flag = &progress},
    {"best", 0, NULL, "only print the folder of the best run", .flag = &best},
    {"keywords", 0, NULL, "only write its permeability, as PERMX, PERMY and PERMZ",
     .flag = &keywords},
    {0}};

static const Tool tool = {.name = "sf-match",
                          .inputs = "RUN...",
                          .summary = "From the runs of a history match so far, finds the factors "
                                     "on the permeability\nthat the next one should try.",
                          .options = options,
                          .least_inputs = 1,
                          .most_inputs = -1,
                          .solver_options = true};

static void check_options(void)
{
    if (progress + best + keywords > 1)
        fail_usage("--progress, --best and --keywords do not go together");
    if (!(prior.spread > 1 && prior.spread < UNBOUNDED && prior.bound > 1))
        fail_usage("--spread and --bound must be factors above 1");
    prior.length[Y] = isnan(prior.length[Y]) ? prior.length[X] : prior.length[Y];
    for (int a = 0; a < AXES; a++)
        if (prior.length[a] <= 0)
            fail_usage("--length-%s must be positive", axis_name[a]);
}

static void write_next(const Trials *trials, const Grid *grid, const Arguments *arguments)
{
    if (!arguments->output)
        tool_refuse_terminal();
    solver_start(arguments);
    double *factor = history_match_step(trials, prior);
    solver_stop(true);
    Output *output = output_create(arguments->output, NULL, LEVEL_STATE);
    grid_write(output, grid);
    output_put(output, "permeability_factor", factor);
    output_close(output);
    free(factor);
}

static void write_from_best(const Trials *trials, const Arguments *arguments)
{
    Input *state = input_open_last(trials->folders.item[trials->best]);
    Grid grid = grid_read(state);
    if (keywords)
        permeability_print(state, &grid, arguments->output);
    else
        write_next(trials, &grid, arguments);
    grid_free(&grid);
    input_close(state);
}

int main(int argc, char **argv)
{
    Arguments arguments = tool_start(&tool, argc, argv);
    check_options();
    Trials trials = trials_read(&least_misfit, arguments.inputs);
    if (progress)
        trials_print_progress(&trials, arguments.output);
    else if (best)
        trials_print_best(&trials, arguments.output);
    else
        write_from_best(&trials, &arguments);
    free(trials.score);
    return tool_finish();
}
