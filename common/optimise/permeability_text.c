/* A state's permeability, and the factors on it, as arrays and as text. */
#include "optimise/history_match.h"

#include "base/memory.h"
#include "base/units.h"

#include <stdio.h>
#include <stdlib.h>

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
void permeability_print(const Input *state, const Grid *grid, const char *path)
{
    enum { IN_A_ROW = 6 };
    static const char *const names[][2] = {
        {"PERMX", "permeability_xx"},  {"PERMY", "permeability_yy"},
        {"PERMZ", "permeability_zz"},  {"PERMXY", "permeability_xy"},
        {"PERMZX", "permeability_xz"}, {"PERMYZ", "permeability_yz"}};
    Table table = {.separator = ' '};
    double *net = field_or_ones(state, grid, "deck_net_to_gross");
    for (int i = 0; i < COUNT_OF(names); i++) {
        if (!input_has(state, names[i][1]))
            continue;
        double *values = input_array(state, names[i][1], grid_cells(grid));
        table_word(&table, names[i][0]);
        for (GlobalCell c = 0; c < grid_cells(grid); c++) {
            char number[sizeof "-1.23456789e+100"];
            snprintf(number, sizeof number, "%.9g",
                     values[c] / MILLIDARCY / (i < Z && net[c] > 0 ? net[c] : 1));
            if (c % IN_A_ROW == 0)
                table_end_row(&table);
            table_word(&table, number);
        }
        table_word(&table, "/");
        table_end_row(&table);
        free(values);
    }
    free(net);
    table_publish(&table, path);
}
