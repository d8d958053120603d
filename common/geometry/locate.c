#include "geometry/locate.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <stdlib.h>

/* The share of its width by which a point may miss a cell. Depths are stored in single precision.
 */
static const double ROUNDING = 1e-9, CORNER_ROUNDING = 1e-3;

static void measure_column(const Geometry *geometry, GlobalCell column, double extent[2][2])
{
    int at[AXES];
    grid_position(geometry->grid, column, at);
    for (int a = X; a <= Y; a++) {
        extent[a][0] = INFINITY;
        extent[a][1] = -INFINITY;
    }
    for (; at[Z] < geometry->grid->n[Z]; at[Z]++)
        for (int corner = 0; corner < CORNERS; corner++) {
            double point[AXES];
            geometry_corner(geometry, at, corner, point);
            for (int a = X; a <= Y; a++) {
                extent[a][0] = lesser(extent[a][0], point[a]);
                extent[a][1] = greater(extent[a][1], point[a]);
            }
        }
}

Locator locator_create(const Geometry *geometry, const bool *active)
{
    Locator locator = {geometry, active, NULL};
    int64_t columns = (int64_t)geometry->grid->n[X] * geometry->grid->n[Y];
    if (geometry->pillar)
        locator.extent = allocate(columns, sizeof *locator.extent);
    for (GlobalCell column = 0; locator.extent && column < columns; column++)
        measure_column(geometry, column, locator.extent[column]);
    return locator;
}

void locator_free(Locator *locator)
{
    free(locator->extent);
}

static double triple_product(const double a[AXES], const double b[AXES], const double c[AXES])
{
    return a[X] * (b[Y] * c[Z] - b[Z] * c[Y]) + a[Y] * (b[Z] * c[X] - b[X] * c[Z]) +
           a[Z] * (b[X] * c[Y] - b[Y] * c[X]);
}

/* One step of Newton's method on a cell's trilinear map; returns its size. The map is linear along
 * each axis, so differences are exact derivatives. A point that is `level` keeps its place along z.
 */
static double newton_step(const Geometry *geometry, const double point[AXES], bool level,
                          Location *location)
{
    double here[AXES], miss[AXES], slope[AXES][AXES], size = 0;
    geometry_point(geometry, location->at, location->place, here);
    for (int a = 0; a < AXES; a++) {
        Location further = *location;
        further.place[a] += 1;
        geometry_point(geometry, further.at, further.place, slope[a]);
        for (int b = 0; b < AXES; b++)
            slope[a][b] = level && a == Z ? b == Z : slope[a][b] - here[b];
        miss[a] = level && a == Z ? 0 : point[a] - here[a];
    }
    double determinant = triple_product(slope[X], slope[Y], slope[Z]);
    for (int a = 0; a < AXES - level; a++) {
        double step =
            triple_product(miss, slope[(a + 1) % AXES], slope[(a + 2) % AXES]) / determinant;
        location->place[a] += step;
        size += fabs(step);
    }
    return size;
}

/* How far a point lies outside a cell, in widths of that; infinite if the cell has no shape. */
static double find_place(const Geometry *geometry, const double point[AXES], bool level,
                         Location *location)
{
    const int most_steps = 20;
    const double settled = 1e-7;
    double step = 1, outside = 0;
    for (int a = 0; a < AXES; a++)
        location->place[a] = 0.5;
    for (int n = 0; n < most_steps && step > settled; n++)
        step = newton_step(geometry, point, level, location);
    for (int a = 0; a < AXES; a++) {
        outside = greater(outside, fabs(location->place[a] - 0.5) - 0.5);
        location->place[a] = clamp(location->place[a], 0, 1);
    }
    return step <= settled ? outside : INFINITY;
}

/* The cell that fits a point best so far. */
typedef struct {
    const Locator *locator;
    const double *point;
    int layer;
    Location best;
    double misfit;
} Search;

static void try_cells(Search *search, const int low[AXES], const int high[AXES])
{
    const Geometry *geometry = search->locator->geometry;
    double rounding = geometry->pillar ? CORNER_ROUNDING : ROUNDING;
    bool level = search->layer >= 0;
    for (int k = level ? search->layer : low[Z]; k <= (level ? search->layer : high[Z]); k++)
        for (int j = low[Y]; j <= high[Y]; j++)
            for (int i = low[X]; i <= high[X]; i++) {
                Location location = {.at = {i, j, k}};
                double outside = find_place(geometry, search->point, level, &location);
                double misfit =
                    outside + !search->locator->active[grid_index(geometry->grid, location.at)];
                if (outside <= rounding && misfit < search->misfit) {
                    search->best = location;
                    search->misfit = misfit;
                }
            }
}

static void search_boxes(Search *search)
{
    const Grid *grid = search->locator->geometry->grid;
    int low[AXES], high[AXES];
    for (int a = 0; a < AXES; a++) {
        int cell = last_at_most(grid->face[a], sizeof(double), grid->n[a], search->point[a]);
        low[a] = cell - (cell > 0);
        high[a] = cell + (cell + 1 < grid->n[a]);
    }
    try_cells(search, low, high);
}

static void search_columns(Search *search)
{
    const Grid *grid = search->locator->geometry->grid;
    for (GlobalCell column = 0; column < (int64_t)grid->n[X] * grid->n[Y]; column++) {
        bool near = true;
        for (int a = X; a <= Y; a++) {
            const double *range = search->locator->extent[column][a];
            double margin = CORNER_ROUNDING * (range[1] - range[0]);
            near &= search->point[a] >= range[0] - margin && search->point[a] <= range[1] + margin;
        }
        if (!near)
            continue;
        int top[AXES];
        grid_position(grid, column, top);
        try_cells(search, top, (int[]){top[X], top[Y], grid->n[Z] - 1});
    }
}

bool locate(const Locator *locator, const double point[AXES], int layer, Location *found)
{
    Search search = {locator, point, layer, .misfit = INFINITY};
    if (locator->extent)
        search_columns(&search);
    else
        search_boxes(&search);
    *found = search.best;
    return isfinite(search.misfit);
}
