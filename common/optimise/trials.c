/* The runs of a history match, and its result as text. */
#include "optimise/history_match.h"

#include "base/memory.h"
#include "base/units.h"
#include "io/run_folder.h"
#include "summary/misfit.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

/* The damping starts at this, and is multiplied after a better trial, and after any other. */
static const double FIRST_DAMPING = 0.3, AFTER_SUCCESS = 0.35, AFTER_FAILURE = 5;

static double misfit_of(const char *folder)
{
    char *path = format_text("%s/summary.csv", folder);
    bool begun = access(path, F_OK) == 0;
    free(path);
    if (!begun)
        return NAN;
    Input *last = input_open_last(folder);
    Model model = model_read(last);
    CsvTable summary = csv_read(folder);
    double sum = 0, count = 0;
    if (model.observation_count == 0)
        fail("%s: the run has no observations; a case needs [observed], and a deck WCONHIST",
             folder);
    for (const Observation *o = model.observations;
         o < model.observations + model.observation_count; o++) {
        double miss = (observation_simulated(&summary, &model, o) - o->value) / o->error;
        sum += isnan(miss) ? 0 : miss * miss;
        count += !isnan(miss);
    }
    bool ended = model_has_ended(&model, model.time);
    csv_free(&summary);
    model_free(&model);
    input_close(last);
    return ended ? sqrt(sum / count) : NAN;
}

Trials trials_read(Words folders)
{
    Trials trials = {folders, allocate(folders.count, sizeof(double)), 0, FIRST_DAMPING};
    for (int i = 0; i < folders.count; i++) {
        trials.misfit[i] = misfit_of(folders.item[i]);
        bool better = trials.misfit[i] < trials.misfit[trials.best];
        trials.best = better ? i : trials.best;
        trials.damping *= i == 0 ? 1 : better ? AFTER_SUCCESS : AFTER_FAILURE;
    }
    if (isnan(trials.misfit[0]))
        fail("%s: the first run has not reached its end, or has no observation within it",
             folders.item[0]);
    return trials;
}

void trials_tabulate(Table *table, const Trials *trials)
{
    static const TableColumn columns[] = {
        {.name = "run"}, {.name = "misfit"}, {.name = "least_misfit"}};
    table_columns(table, columns, COUNT_OF(columns));
    table_end_row(table);
    double least = INFINITY;
    for (int i = 0; i < trials->folders.count; i++) {
        table_number(table, i + 1);
        table_number(table, trials->misfit[i]);
        table_number(table, least = fmin(least, trials->misfit[i]));
        table_end_row(table);
    }
}

static double *field_or_ones(const Input *state, const Grid *grid, const char *name)
{
    if (input_has(state, name))
        return input_array(state, name, grid_cells(grid));
    double *ones = allocate(grid_cells(grid), sizeof *ones);
    for (GlobalCell c = 0; c < grid_cells(grid); c++)
        ones[c] = 1;
    return ones;
}

double *factors_read(const Input *state, const Grid *grid)
{
    return field_or_ones(state, grid, "permeability_factor");
}

/* A deck's NTG is taken out again, since the deck will put it in. */
void permeability_tabulate(Table *table, const Input *state, const Grid *grid)
{
    enum { IN_A_ROW = 6 };
    static const char *const names[][2] = {
        {"PERMX", "permeability_xx"},  {"PERMY", "permeability_yy"},
        {"PERMZ", "permeability_zz"},  {"PERMXY", "permeability_xy"},
        {"PERMZX", "permeability_xz"}, {"PERMYZ", "permeability_yz"}};
    double *net = field_or_ones(state, grid, "deck_net_to_gross");
    for (int i = 0; i < COUNT_OF(names); i++) {
        if (!input_has(state, names[i][1]))
            continue;
        double *values = input_array(state, names[i][1], grid_cells(grid));
        table_word(table, names[i][0]);
        for (GlobalCell c = 0; c < grid_cells(grid); c++) {
            char number[sizeof "-1.23456789e+100"];
            snprintf(number, sizeof number, "%.9g",
                     values[c] / MILLIDARCY / (i < Z && net[c] > 0 ? net[c] : 1));
            if (c % IN_A_ROW == 0)
                table_end_row(table);
            table_word(table, number);
        }
        table_word(table, "/");
        table_end_row(table);
        free(values);
    }
    free(net);
}
