/* Which cells are active, their grid, and their rock. */
#include "eclipse/import/reservoir.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdio.h>

void reservoir_fail(const Reservoir *reservoir, GlobalCell cell, const char *cause)
{
    int at[AXES];
    grid_position(&reservoir->model.grid, cell, at);
    fail("%s: cell %d %d %d: %s", source_name(), at[X] + 1, at[Y] + 1, at[Z] + 1, cause);
}

double *reservoir_regions(const Reservoir *reservoir, const char *name, int count)
{
    const double *given = source_property(&reservoir->deck, name);
    double *region = allocate(reservoir->cells, sizeof *region);
    for (GlobalCell c = 0; given && c < reservoir->cells; c++) {
        region[c] = reservoir->active[c] ? given[c] - 1 : 0;
        if (region[c] < 0 || region[c] >= count) {
            char cause[100];
            snprintf(cause, sizeof cause, "%s is %g, but must be from 1 to %d", name, given[c],
                     count);
            reservoir_fail(reservoir, c, cause);
        }
    }
    return region;
}

static void find_active(Reservoir *reservoir)
{
    const Deck *deck = &reservoir->deck;
    bool any = false;
    reservoir->active = allocate(reservoir->cells, sizeof(bool));
    reservoir->pore_volume = allocate(reservoir->cells, sizeof(double));
    reservoir->depth = allocate(reservoir->cells, sizeof(double));
    for (GlobalCell c = 0; c < reservoir->cells; c++) {
        int at[AXES];
        grid_position(&reservoir->model.grid, c, at);
        double volume = deck->pore_volume[c];
        double top = shape_side_depth(&reservoir->shape, at, 0),
               bottom = shape_side_depth(&reservoir->shape, at, 1);
        if (!(volume >= 0 && volume < UNBOUNDED && fabs(top) + fabs(bottom) < UNBOUNDED))
            reservoir_fail(reservoir, c, "its pore volume is negative, or its size is no number");
        if (volume > 0 && bottom < top)
            reservoir_fail(reservoir, c, "its bottom lies above its top");
        reservoir->active[c] =
            volume > 0 && bottom > top && !(deck->least_volume && volume < deck->least_volume[c]);
        reservoir->pore_volume[c] = reservoir->active[c] ? volume : 0;
        reservoir->depth[c] = 0.5 * (top + bottom);
        any |= reservoir->active[c];
    }
    if (!any)
        fail("%s: has no active cell", source_name());
}

static double *net_property(const Reservoir *reservoir, const char *name, const double *net)
{
    const double *given = source_property(&reservoir->deck, name);
    if (!given)
        fail("%s: does not give %s in every active cell", source_name(), name);
    double *values = allocate(reservoir->cells, sizeof *values);
    for (GlobalCell c = 0; c < reservoir->cells; c++) {
        values[c] = reservoir->active[c] ? given[c] * (net ? net[c] : 1) : 0;
        if (!(values[c] >= 0 && values[c] < UNBOUNDED)) {
            char cause[100];
            snprintf(cause, sizeof cause, "%s is negative or no number", name);
            reservoir_fail(reservoir, c, cause);
        }
    }
    return values;
}

void import_cells(Reservoir *reservoir)
{
    static const char *const permeability[] = {"PERMX", "PERMY", "PERMZ"};
    const Deck *deck = &reservoir->deck;
    Grid *grid = &reservoir->model.grid;
    *grid = (Grid){.n = {deck->n[X], deck->n[Y], deck->n[Z]}};
    reservoir->shape = (Shape){{deck->n[X], deck->n[Y], deck->n[Z]}, deck->coord, deck->zcorn};
    reservoir->cells = grid_cells(grid);
    find_active(reservoir);
    *grid = shape_grid(&reservoir->shape, reservoir->active, &reservoir->in_place);

    const double *net = source_property(deck, "NTG");
    for (int a = 0; a < AXES; a++)
        reservoir->permeability[a] = net_property(reservoir, permeability[a], a == Z ? NULL : net);
    /* An edit of the pore volume can make a cell active whatever its porosity. */
    reservoir->porosity = net_property(reservoir, "PORO", net);
    for (GlobalCell c = 0; c < reservoir->cells; c++)
        if (reservoir->active[c])
            reservoir->porosity[c] = clamp(reservoir->porosity[c], 1e-12, 1);
}
