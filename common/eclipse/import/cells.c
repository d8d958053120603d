/* Which cells are active, their grid, and their rock. */
#include "eclipse/import/numerical_aquifers.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdio.h>

void reservoir_fail(const Reservoir *reservoir, GlobalCell cell, const char *format, ...)
{
    char cause[200];
    FORMAT_ARGUMENTS(cause, format);
    int at[AXES];
    grid_position(&reservoir->model.grid, cell, at);
    fail("%s: cell %d %d %d: %s", deck_name(), at[X] + 1, at[Y] + 1, at[Z] + 1, cause);
}

double *reservoir_regions(const Reservoir *reservoir, const char *name, int count)
{
    const double *given = properties_find(&reservoir->deck, name);
    double *region = allocate(reservoir->cells, sizeof *region);
    for (GlobalCell c = 0; given && c < reservoir->cells; c++) {
        region[c] = reservoir->active[c] ? given[c] - 1 : 0;
        if (!(region[c] >= 0 && region[c] < count))
            reservoir_fail(reservoir, c, "%s is %g, but must be from 1 to %d", name, given[c],
                           count);
    }
    return region;
}

void import_fluid_regions(Reservoir *reservoir)
{
    const double *given = properties_find(&reservoir->deck, "FIPNUM");
    reservoir->region = allocate(reservoir->cells, sizeof *reservoir->region);
    for (GlobalCell c = 0; c < reservoir->cells; c++) {
        double number = !reservoir->active[c] ? 0 : given ? given[c] : 1;
        if (number > MOST_ROWS)
            reservoir_fail(reservoir, c, "FIPNUM is %g, past the limit of %d", number, MOST_ROWS);
        reservoir->region[c] = number > 0 ? number : 0;
    }
}

double reservoir_depth_shift(const Reservoir *reservoir, GlobalCell cell)
{
    const Shape *shape = &reservoir->shape;
    int at[AXES];
    grid_position(&reservoir->model.grid, cell, at);
    return reservoir->depth[cell] -
           0.5 * (shape_side_depth(shape, at, 0) + shape_side_depth(shape, at, 1));
}

static void find_active(Reservoir *reservoir)
{
    const Deck *deck = &reservoir->deck;
    const double *pores = properties_find(deck, "PORV"), *kept = properties_find(deck, "ACTNUM");
    bool any = false;
    reservoir->active = allocate(reservoir->cells, sizeof(bool));
    reservoir->pore_volume = allocate(reservoir->cells, sizeof(double));
    reservoir->depth = duplicate(properties_find(deck, "DEPTH"), reservoir->cells, sizeof(double));
    for (GlobalCell c = 0; c < reservoir->cells; c++) {
        int at[AXES];
        grid_position(&reservoir->model.grid, c, at);
        double volume = pores[c];
        double top = shape_side_depth(&reservoir->shape, at, 0),
               bottom = shape_side_depth(&reservoir->shape, at, 1);
        if (isnan(volume) && isnan(properties_find(deck, "PORO")[c]))
            reservoir_fail(reservoir, c, "it has no PORO");
        if (!(volume >= 0 && volume < UNBOUNDED &&
              fabs(top) + fabs(bottom) + fabs(reservoir->depth[c]) < UNBOUNDED))
            reservoir_fail(reservoir, c, "its pore volume is negative, or its size is no number");
        if (volume > 0 && bottom < top)
            reservoir_fail(reservoir, c, "its bottom lies above its top");
        reservoir->active[c] = kept[c] > 0 && (bottom > top || is_aquifer_cell(reservoir, c));
        reservoir->pore_volume[c] = reservoir->active[c] ? volume : 0;
        any |= is_reservoir_cell(reservoir, c);
    }
    if (!any)
        fail("%s: has no active cell", deck_name());
}

/* An array times `net`, if that is not null, as a new field that is 0 in inactive cells. */
static double *net_property(const Reservoir *reservoir, const char *name, const double *net)
{
    const double *given = properties_find(&reservoir->deck, name);
    /* A state needs a permeability even where EDIT gives every transmissibility. */
    double nominal = deck_unit(&reservoir->deck, "Permeability");
    double *values = allocate(reservoir->cells, sizeof *values);
    for (GlobalCell c = 0; c < reservoir->cells; c++) {
        if (reservoir->active[c])
            values[c] = (given ? given[c] : nominal) * (net ? net[c] : 1);
        if (!(values[c] >= 0 && values[c] < UNBOUNDED))
            reservoir_fail(reservoir, c, "%s is negative or not given", name);
    }
    return values;
}

void import_cells(Reservoir *reservoir)
{
    const Deck *deck = &reservoir->deck;
    Grid *grid = &reservoir->model.grid;
    *grid = (Grid){.n = {deck->n[X], deck->n[Y], deck->n[Z]}};
    reservoir->shape = (Shape){{deck->n[X], deck->n[Y], deck->n[Z]}, deck->coord, deck->zcorn};
    reservoir->cells = grid_cells(grid);
    reservoir->of_aquifer = find_aquifer_cells(deck);
    find_active(reservoir);
    *grid = shape_grid(&reservoir->shape, reservoir->active, &reservoir->faces_on_map);
    for (GlobalCell c = 0; c < reservoir->cells && !grid->corner_point; c++)
        grid->corner_point = is_aquifer_cell(reservoir, c) ||
                             (reservoir->active[c] && reservoir_depth_shift(reservoir, c) != 0);
    reservoir->faces_on_map &= !grid->corner_point;

    const double *net = properties_find(deck, "NTG");
    for (int a = 0; a < AXES; a++)
        reservoir->permeability[a] =
            net_property(reservoir, permeability_keyword[a], a == Z ? NULL : net);
    /* An edit of the pore volume can make a cell active whatever its porosity. */
    reservoir->porosity = net_property(reservoir, "PORO", net);
    for (GlobalCell c = 0; c < reservoir->cells; c++)
        if (reservoir->active[c])
            reservoir->porosity[c] = clamp(reservoir->porosity[c], 1e-12, 1);
}
