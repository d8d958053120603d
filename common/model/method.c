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
    {"time", "tolerance", "step_tolerance", AT(tolerance), false, 0, 1},
    {"time", "pressure_tolerance", "pressure_tolerance", AT(pressure_tolerance), false, 1e-100, 1e100},
    {"time", "stops", NULL, AT(inner_reports), true, 0, MOST_INNER_REPORTS},
    {"time", "block_x", NULL, AT(block[X]), false, 1, 1e8},
    {"time", "block_y", NULL, AT(block[Y]), false, 1, 1e8},
    {"time", "block_z", NULL, AT(block[Z]), false, 1, 1e8},
    {"method", "residual", NULL, AT(residual), false, 0, 1},
    {"method", "imbalance", NULL, AT(imbalance), false, 0, 1},
    {"method", "lines", "least_lines", AT(lines), true, 1, MOST_LINES},
    {"method", "cell_seeds", NULL, AT(cell_seeds), true, 0, 1e8},
    {"method", "inlet_seeds", NULL, AT(inlet_seeds), true, 0, 1e8},
    {"method", "side_share", NULL, AT(side_share), false, 0, 1},
    {"method", "girth", NULL, AT(girth), true, 1, 1e8},
    {"method", "sweeps", NULL, AT(sweeps), true, 1, 1000},
    {"method", "skip", NULL, AT(skip), true, 0, 1},
    {"method", "parts", NULL, AT(subcells), true, 2, MOST_SIDE},
    {"method", "intervals", NULL, AT(intervals), true, 8, 160},
    {"method", "blur", NULL, AT(blur), false, 0, 0.1},
    {"method", "leeway", NULL, AT(leeway), false, 0, 1},
    {0}};
/* clang-format on */

void active_cells_add(ActiveCells *active, const int at[AXES])
{
    active->cells++;
    for (int a = 0; a < AXES; a++) {
        if (!active->occupied[a])
            active->occupied[a] = allocate(active->grid->n[a], sizeof(bool));
        active->occupied[a][at[a]] = true;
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
    double cells = greater((double)active->cells, 1), girth = 0;
    int dimension = 0, planes[AXES] = {0};
    for (int a = 0; a < AXES; a++) {
        for (int i = 0; active->occupied[a] && i < active->grid->n[a]; i++)
            planes[a] += active->occupied[a][i];
        girth += greater(planes[a], 1);
        dimension += planes[a] > 1;
        free(active->occupied[a]);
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
         floor(clamp((1 << 24) / cells, 3, MOST_INNER_REPORTS))); /* they fill memory */
    take(&method->residual, 1e-4 * pow(10, large));
    take(&method->imbalance, 1e-9 * pow(1000, large));
    take(&method->girth, girth);
    double lines = line ? 1 : floor(clamp(360 / sqrt(cells), solid ? 1 : 3, 32));
    take(&method->lines, round(lines + large * (1 - lines)));
    take(&method->cell_seeds, line ? 0 : round(method->lines * lesser(6e4, 12 * cells) / girth));
    take(&method->inlet_seeds,
         round(greater(0.5 * method->cell_seeds, solid ? lesser(cells / 32, 1000) : 0)));
    take(&method->side_share, solid ? 0 : ramp(cells, 2500, 1e4));
    take(&method->sweeps, round(12 - 6 * large));
    take(&method->skip, large == 1);
    take(&method->subcells, large == 1 ? 2 : 3);
    take(&method->blur, line ? 0 : 6e-3);
    take(&method->intervals,
         line || paper ? 160 : round(160 - 64 * ramp(cells, 2500, 1e4) - 32 * large));
    take(&method->leeway, 0.5 * large);
}

static ActiveCells active_cells_in(const Input *input, const Grid *grid)
{
    ActiveCells active = {.grid = grid};
    int64_t size = (int64_t)grid->n[X] * grid->n[Y];
    double *layer = allocate(size, sizeof *layer);
    for (int k = 0; k < grid->n[Z]; k++) {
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
        ActiveCells active = active_cells_in(input, grid);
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
