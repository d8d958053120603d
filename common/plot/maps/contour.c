/* Level lines of a raster, by marching squares. */
#include "plot/maps/overlays.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

/* The nodes are the cell centres and a ring on the raster's border. The edge from a node to its
 * next neighbour along a side has the number 2 * node + side. */
typedef struct {
    Point point;
    double value;
} Node;

static int64_t nodes_in_row(const Raster *raster)
{
    return raster->n[ACROSS] + 2;
}

static Point point_within(const Point corner[4], const double place[SIDES])
{
    Point point = {0};
    for (int c = 0; c < 4; c++)
        for (int side = 0; side < SIDES; side++)
            point.at[side] += corner[c].at[side] * (c & 1 ? place[ACROSS] : 1 - place[ACROSS]) *
                              (c & 2 ? place[UP] : 1 - place[UP]);
    return point;
}

static Node node_at(const Raster *raster, int64_t number)
{
    const int64_t index[SIDES] = {number % nodes_in_row(raster), number / nodes_in_row(raster)};
    int64_t cell[SIDES];
    double place[SIDES];
    Node node;
    for (int side = 0; side < SIDES; side++) {
        int64_t low = index[side] - (index[side] > 0), high = fewer(index[side], raster->n[side]);
        node.point.at[side] = 0.5 * (raster->face[side][low] + raster->face[side][high]);
        cell[side] = fewer(low, raster->n[side] - 1);
        place[side] = 0.5 * (double)(low + high) - (double)cell[side];
    }
    int64_t own = cell[UP] * raster->n[ACROSS] + cell[ACROSS];
    node.value = raster->value[own];
    if (raster->corner)
        node.point = point_within(raster->corner[own], place);
    return node;
}

static void add_crossing(const Raster *raster, int64_t edge, double level, Curve *curve)
{
    Node a = node_at(raster, edge / 2);
    Node b = node_at(raster, edge / 2 + (edge % 2 == UP ? nodes_in_row(raster) : 1));
    double t = (level - a.value) / (b.value - a.value);
    curve_add(curve, a.point.at[ACROSS] + t * (b.point.at[ACROSS] - a.point.at[ACROSS]),
              a.point.at[UP] + t * (b.point.at[UP] - a.point.at[UP]));
}

/* Going round a square, a line enters where the values rise past the level, and leaves where they
 * fall. Of the two ways out of a saddle, the mean decides. */
static void join_square(const Raster *raster, int64_t node, double level, int64_t *next,
                        bool *has_previous)
{
    int64_t row = nodes_in_row(raster);
    const int64_t corners[4] = {node, node + 1, node + row + 1, node + row};
    const int64_t edges[4] = {2 * node, 2 * (node + 1) + UP, 2 * (node + row), 2 * node + UP};
    bool above[4];
    double mean = 0;
    for (int c = 0; c < 4; c++) {
        double value = node_at(raster, corners[c]).value;
        above[c] = value > level;
        mean += value / 4;
    }
    int turn = mean > level ? 3 : 1;
    for (int in = 0; in < 4 && isfinite(mean); in++) {
        if (above[in] || !above[(in + 1) % 4])
            continue;
        int out = in;
        while (!above[out] || above[(out + 1) % 4])
            out = (out + turn) % 4;
        next[edges[in]] = edges[out];
        has_previous[edges[out]] = true;
    }
}

void contour_trace(const Raster *raster, double level, Curve *curve)
{
    int64_t row = nodes_in_row(raster), edges = 2 * row * (raster->n[UP] + 2);
    int64_t *next = allocate(edges, sizeof *next); /* 0 for none: no line crosses edge 0 */
    bool *has_previous = allocate(edges, sizeof *has_previous);
    for (int64_t j = 0; j <= raster->n[UP]; j++)
        for (int64_t i = 0; i <= raster->n[ACROSS]; i++)
            join_square(raster, j * row + i, level, next, has_previous);
    /* First the lines that have a start. What is left are loops. */
    for (int loops = 0; loops < 2; loops++)
        for (int64_t start = 0; start < edges; start++) {
            if (!next[start] || (has_previous[start] && !loops))
                continue;
            for (int64_t edge = start, following; edge; edge = following) {
                add_crossing(raster, edge, level, curve);
                following = next[edge];
                next[edge] = 0;
            }
            curve_add(curve, NAN, NAN);
        }
    free(has_previous);
    free(next);
}
