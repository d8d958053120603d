#include "model/method.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "grid/subgrid.h"

#include <math.h>
#include <stdlib.h>

const char *const pressure_method_names[] = {"dg", "tpfa", NULL};
const char *const transport_names[] = {"conservative", "paper", NULL};
const char *const directions_names[] = {"both", "backward", NULL};
const char *const reach_names[] = {"waves", "step", NULL};

#define AT(member) offsetof(Method, member)
/* clang-format off */
const Setting method_settings[] = {
    {"time", "tolerance", AT(tolerance), 1e-30, 1, .variable = "step_tolerance"},
    {"time", "pressure_tolerance", AT(pressure_tolerance), 1e-30, 1e30,
     .variable = "pressure_tolerance", .is_pressure = true},
    {"time", "inner_reports", AT(inner_reports), 0, MOST_INNER_REPORTS, .whole = true},
    {"time", "retuning", AT(retuning), 1, 10, .whole = false},
    {"time", "block_x", AT(block[X]), 1, 1e8, .whole = false},
    {"time", "block_y", AT(block[Y]), 1, 1e8, .whole = false},
    {"time", "block_z", AT(block[Z]), 1, 1e8, .whole = false},
    {"method", "residual", AT(residual), 0, 1, .whole = false},
    {"method", "imbalance", AT(imbalance), 0, 1, .whole = false},
    {"method", "lines", AT(lines), 1, MOST_LINES, .whole = true, .variable = "least_lines"},
    {"method", "well_seeds", AT(well_seeds), 0, 1e8, .whole = true},
    {"method", "least_seeds", AT(least_seeds), 0, 1e8, .whole = true},
    {"method", "most_seeds", AT(most_seeds), 0, 1e8, .whole = true},
    {"method", "ring_lines", AT(ring_lines), 0, MOST_LINES, .whole = true},
    {"method", "long_line", AT(long_line), 1, 1e8, .whole = true},
    {"method", "sweeps", AT(sweeps), 1, 1000, .whole = true},
    {"method", "active_region", AT(active_region), 0, 1, .whole = true},
    {"method", "subcells", AT(subcells), 2, MOST_SIDE, .whole = true},
    {"method", "levels", AT(levels), 2, MOST_LEVELS, .whole = true},
    {"method", "intervals", AT(intervals), 8, 160, .whole = true},
    {"method", "merging", AT(merging), 0, 0.1, .whole = false},
    {0}};
/* clang-format on */
_Static_assert(COUNT_OF(method_settings) <= MOST_SETTINGS, "the case file has room for them");

void active_cells_add(ActiveCells *active, const int at[AXES])
{
    active->cells++;
    for (int a = 0; a < AXES; a++) {
        if (!active->in_plane[a])
            active->in_plane[a] = allocate(active->grid->n[a], sizeof(double));
        active->in_plane[a][at[a]]++;
    }
}

static void take(double *setting, double usual)
{
    *setting = isnan(*setting) ? usual : *setting;
}

/* Rises from 0 to 1 between two numbers of cells, with their logarithm. */
static double ramp(double cells, double from, double to)
{
    return clamp(log(cells / from) / log(to / from), 0, 1);
}

void method_resolve(Method *method, ActiveCells *active)
{
    double cells = greater((double)active->cells, 1), long_line = 0;
    int dimension = 0, planes[AXES] = {0};
    for (int a = 0; a < AXES; a++) {
        for (int i = 0; active->in_plane[a] && i < active->grid->n[a]; i++)
            planes[a] += active->in_plane[a][i] > 0;
        long_line += greater(planes[a], 1);
        dimension += planes[a] > 1;
        free(active->in_plane[a]);
    }
    bool paper = method->transport == TRANSPORT_PAPER, line = dimension < 2;
    bool solid = dimension == AXES;
    double many = active->grid->corner_point ? 1e4 : 5e4; /* a cell on corner points costs more */
    double large = solid ? ramp(cells, many / 2, many) : 0;
    take(&method->tolerance, paper ? 0 : 0.05 * (1 + ramp(cells, 1000, 3000)));
    take(&method->pressure_tolerance, 1e5);
    for (int a = 0; a < AXES; a++)
        take(&method->block[a], solid ? greater(planes[a] / 16.0, 1) : 1);
    take(&method->inner_reports,
         floor(clamp((1 << 24) / cells, 3, MOST_INNER_REPORTS))); /* each holds fields in memory */
    take(&method->retuning, 1.5);
    take(&method->residual, 1e-4 * pow(10, large));
    take(&method->imbalance, 1e-9 * pow(1000, large));
    take(&method->long_line, long_line);
    take(&method->lines, line ? 1 : round(2 - large));
    /* In three dimensions a lattice gains less, and a small grid has few cells to average over. */
    double affordable = 1.5e5 - 9e4 * (solid ? ramp(cells, 4000, 16000) : 1);
    double segments =
        method->lines * lesser(80 * cells, affordable); /* for the lines of either end */
    /* The fewest seeds that give a smooth water cut, and that resolve channels. */
    double for_cuts = 192, for_channels = solid ? lesser(cells / 32, 1000) : 0;
    take(&method->well_seeds,
         line ? 0 : round(method->lines * clamp(solid ? cells / 4 : 0, for_cuts, 1000)));
    take(&method->least_seeds, round(greater(method->lines * for_cuts, for_channels)));
    take(&method->most_seeds, round(greater(segments / long_line, for_channels)));
    take(&method->ring_lines,
         line ? 0 : round(lesser(method->lines * lesser(20, 1.5e4 / cells), MOST_LINES)));
    take(&method->sweeps, round(20 - 8 * ramp(cells, 1000, 3000) - 6 * large));
    take(&method->active_region, large == 1);
    take(&method->subcells, large == 1 ? 2 : 3);
    take(&method->merging, line ? 0 : 6e-3);
    take(&method->intervals,
         line || paper ? 160 : round(160 - 64 * ramp(cells, 2500, 1e4) - 32 * large));
    take(&method->levels, round(24 - 12 * ramp(cells, 1e5, 1e6)));
}

ActiveCells active_cells_in(const Input *input, const Grid *grid, int first, int stride)
{
    ActiveCells active = {.grid = grid};
    for (int a = 0; a < AXES; a++)
        active.in_plane[a] = allocate(grid->n[a], sizeof(double));
    int64_t size = (int64_t)grid->n[X] * grid->n[Y];
    double *layer = allocate(size, sizeof *layer);
    for (int k = first; k < grid->n[Z]; k += stride) {
        input_block(input, "porosity", (int64_t[]){k, 0, 0}, (int64_t[]){1, grid->n[Y], grid->n[X]},
                    layer);
        for (int64_t i = 0; i < size; i++)
            if (layer[i] > 0)
                active_cells_add(&active, (int[]){(int)(i % grid->n[X]), (int)(i / grid->n[X]), k});
    }
    free(layer);
    return active;
}

Method method_read(const Input *input, const Grid *grid)
{
    Method method = {.pressure = input_choice(input, "pressure_method", pressure_method_names),
                     .order = (int)input_setting(input, "order", 1, 2),
                     .penalty = input_setting(input, "penalty", 1e-100, 1e100),
                     .transport = input_choice(input, "transport", transport_names),
                     .directions = input_choice(input, "directions", directions_names),
                     .reach = input_choice(input, "reach", reach_names)};
    bool whole = true;
    for (const Setting *s = method_settings; s->key; s++) {
        double *value = method_setting(&method, s);
        *value = s->variable ? input_scalar_or(input, s->variable, NAN)
                 : input_has_setting(input, s->key)
                     ? input_setting(input, s->key, s->least, s->most)
                     : NAN;
        *value = s->whole ? floor(*value) : *value;
        whole &= !isnan(*value);
    }
    if (!whole) {
        ActiveCells active = active_cells_in(input, grid, 0, 1);
        method_resolve(&method, &active);
    }
    return method;
}

void method_write(Output *output, const Method *method)
{
    output_text(output, "pressure_method", pressure_method_names[method->pressure]);
    output_setting(output, "order", method->order);
    output_setting(output, "penalty", method->penalty);
    output_text(output, "transport", transport_names[method->transport]);
    output_text(output, "directions", directions_names[method->directions]);
    output_text(output, "reach", reach_names[method->reach]);
    Method copy = *method;
    for (const Setting *s = method_settings; s->key; s++)
        if (s->variable)
            output_scalar(output, s->variable, *method_setting(&copy, s));
        else
            output_setting(output, s->key, *method_setting(&copy, s));
}

const char *method_difference(const Method *a, const Method *b)
{
    Method first = *a, second = *b;
    for (const Setting *s = method_settings; s->key; s++)
        if (*method_setting(&first, s) != *method_setting(&second, s))
            return s->key;
    return NULL;
}
