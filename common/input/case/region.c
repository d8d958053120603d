#include "input/case/region.h"

#include <math.h>

/* The number of cells whose centre, moved by `shift` widths, lies below a position. */
static int cells_below(const Grid *grid, int axis, double position, double shift)
{
    int low = 0, high = grid->n[axis];
    while (low < high) {
        int middle = (low + high) / 2;
        if (grid_centre(grid, axis, middle) + shift * grid_width(grid, axis, middle) < position)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void cells_in_range(const Grid *grid, int axis, const double range[2], int cells[2])
{
    cells[0] = cells_below(grid, axis, range[0], SAME_PLACE);
    cells[1] = cells_below(grid, axis, range[1], -SAME_PLACE);
}

static bool in_band(const Region *region, const Grid *grid, const int at[AXES])
{
    double along = 0, rounding = 0;
    for (int a = 0; a < AXES; a++) {
        along += region->normal[a] * grid_centre(grid, a, at[a]);
        rounding += SAME_PLACE * fabs(region->normal[a]) * grid_width(grid, a, at[a]);
    }
    return along >= region->band[0] - rounding && along <= region->band[1] + rounding;
}

bool region_next(const Region *region, const Grid *grid, const Span *within, int at[AXES])
{
    Span both = region->span;
    for (int a = 0; a < AXES; a++) {
        both.first[a] = both.first[a] > within->first[a] ? both.first[a] : within->first[a];
        both.end[a] = both.end[a] < within->end[a] ? both.end[a] : within->end[a];
        if (both.first[a] >= both.end[a])
            return false;
    }
    while (span_next(&both, at))
        if (in_band(region, grid, at))
            return true;
    return false;
}
