/* Corner points for a grid of DX, DY, DZ and TOPS. The library could make them, but would ignore
 * the TOPS of the lower layers, and any operation on these arrays. */
#include "eclipse/import/deck.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "eclipse/import/properties.h"
#include "grid/corner_points.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* A gap below this fraction of the thinner block is taken for rounding in TOPS. */
static const double LEAST_GAP = 0.1;

/* Widths that differ by less than this share are the same. */
static const double ROUNDING = 1e-6;

static const char *const size_name[AXES] = {"DX", "DY", "DZ"};

static const double *read_sizes(Deck *deck, const Grid *grid, int axis)
{
    static const char *const list_name[AXES] = {"DXV", "DYV", "DZV"};
    const DeckKeyword *list = deck_find(deck, list_name[axis]);
    const DeckKeyword *origin = list ? list : properties_first_use(deck, size_name[axis]);
    if (!origin)
        fail("%s: needs COORD and ZCORN, or %s", deck_name(), size_name[axis]);
    if (list && list->size != grid->n[axis])
        deck_fail(list, "has %" PRId64 " values for %d cells", list->size, grid->n[axis]);
    double *sizes = properties_define(deck, size_name[axis], IN_GRID);
    double *listed = list ? deck_data(deck, list) : NULL, unit = deck_unit(deck, "Length");
    for (GlobalCell c = 0; c < grid_cells(grid); c++) {
        int at[AXES], edge[AXES] = {0};
        grid_position(grid, c, at);
        edge[axis] = at[axis];
        if (list && isnan(sizes[c]))
            sizes[c] = listed[at[axis]] * unit;
        if (!(sizes[c] >= 0 && isfinite(sizes[c])))
            deck_fail(origin, "cell %d %d %d has no size, or a negative one", at[X] + 1, at[Y] + 1,
                      at[Z] + 1);
        if (axis != Z && fabs(sizes[c] - sizes[grid_index(grid, edge)]) > ROUNDING * sizes[c])
            deck_fail(origin, "may vary only along %s; give other shapes by COORD and ZCORN",
                      axis_name[axis]);
    }
    free(listed);
    return sizes;
}

/* Returns ZCORN in a new array. A block lies on the one above, unless its TOPS leave a gap. */
static double *stack_blocks(const Deck *deck, const Grid *grid, const double *height)
{
    const double *tops = properties_find(deck, "TOPS");
    int64_t layer = (int64_t)grid->n[X] * grid->n[Y];
    if (!tops)
        fail("%s: needs COORD and ZCORN, or TOPS", deck_name());
    double *zcorn = allocate(CORNERS * grid_cells(grid), sizeof *zcorn);
    for (GlobalCell column = 0; column < layer; column++) {
        double depth = tops[column], stated = depth;
        if (!isfinite(depth))
            deck_fail(properties_first_use(deck, "TOPS"), "TOPS must cover the top layer");
        for (GlobalCell c = column; c < grid_cells(grid); c += layer) {
            int at[AXES];
            grid_position(grid, c, at);
            if (at[Z] > 0 &&
                tops[c] - greater(stated, depth) > LEAST_GAP * lesser(height[c], height[c - layer]))
                depth = tops[c];
            for (int corner = 0; corner < CORNERS; corner++)
                zcorn[shape_corner_index(grid->n, at, corner)] =
                    corner < 4 ? depth : depth + height[c];
            depth += height[c];
            stated = isnan(tops[c]) ? depth : tops[c] + height[c];
        }
    }
    return zcorn;
}

void make_block_corners(Deck *deck)
{
    deck->block_centred =
        !deck_find(deck, "ZCORN") && !deck_find(deck, "GDFILE") && !deck_find(deck, "DEPTHZ");
    if (!deck->block_centred)
        return;
    const Grid grid = {.n = {deck->n[X], deck->n[Y], deck->n[Z]}};
    const double *size[AXES];
    for (int a = 0; a < AXES; a++)
        size[a] = read_sizes(deck, &grid, a);
    int64_t corners = CORNERS * grid_cells(&grid), count = 0;
    double *zcorn = stack_blocks(deck, &grid, size[Z]), ends[2] = {INFINITY, -INFINITY}, y = 0;
    for (int64_t i = 0; i < corners; i++) {
        ends[0] = lesser(ends[0], zcorn[i]);
        ends[1] = greater(ends[1], zcorn[i]);
    }
    double *coord = allocate((int64_t)(grid.n[X] + 1) * (grid.n[Y] + 1), 2 * AXES * sizeof *coord);
    for (int j = 0; j <= grid.n[Y]; j++) {
        double x = 0;
        y += j > 0 ? size[Y][(int64_t)(j - 1) * grid.n[X]] : 0;
        for (int i = 0; i <= grid.n[X]; i++) {
            x += i > 0 ? size[X][i - 1] : 0;
            for (int end = 0; end < 2; end++) {
                coord[count++] = x;
                coord[count++] = y;
                coord[count++] = ends[end];
            }
        }
    }
    deck_check_library(library_add_array(deck, "GRID", "COORD", coord, count, false));
    deck_check_library(library_add_array(deck, "GRID", "ZCORN", zcorn, corners, false));
    free(coord);
    free(zcorn);
}
