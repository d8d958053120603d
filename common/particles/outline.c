/* The outline of a capture zone. A lattice over the grid's columns tells which nodes have the zone
 * at any depth below them. Rings are traced between those and the others, and each of their points
 * is then put on the zone's edge by bisection. */
#include "particles/zone.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <stdlib.h>

/* The lattice is as fine as so many nodes in all the cells near the zone allow. */
enum { NODES = 60000, MOST_ACROSS_CELL = 128, BISECTIONS = 12 };

/* The places along z at which each cell is tried. One layer needs only the first. */
static const double LEVELS[] = {0.5, 0.01, 0.99};

/* The directions from a node, anticlockwise. A node has a bit for each that a ring has crossed. */
static const int STEP[4][2] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
enum { INSIDE = 1 << 4 };

typedef struct {
    const Zone *zone;
    int across;       /* nodes in each cell */
    int low[2], n[2]; /* its first column, and its nodes, of which the outermost are outside */
    unsigned char *node;
} Lattice;

/* Whether the zone lies below a position, which is counted in nodes; if so, *found says where. */
static bool is_covered(const Lattice *lattice, const double position[2], Location *found)
{
    const Grid *grid = lattice->zone->tracking->geometry->grid;
    int levels = grid_is_active(grid, Z) ? COUNT_OF(LEVELS) : 1;
    Location location = {0};
    for (int a = X; a <= Y; a++) {
        double cells = lattice->low[a] + (position[a] - 0.5) / lattice->across;
        if (cells < 0 || cells >= grid->n[a])
            return false;
        location.at[a] = (int)cells;
        location.place[a] = cells - location.at[a];
    }
    for (location.at[Z] = 0; location.at[Z] < grid->n[Z]; location.at[Z]++)
        for (int l = 0; l < levels && lattice->zone->near[grid_index(grid, location.at)]; l++) {
            location.place[Z] = LEVELS[l];
            if (zone_time_at(lattice->zone, location) >= 0) {
                *found = location;
                return true;
            }
        }
    return false;
}

static unsigned char *node_at(const Lattice *lattice, int i, int j)
{
    return &lattice->node[i + (int64_t)lattice->n[X] * j];
}

static Lattice lattice_create(const Zone *zone)
{
    const Grid *grid = zone->tracking->geometry->grid;
    Lattice lattice = {zone, .low = {grid->n[X], grid->n[Y]}};
    lattice.across = (int)clamp(sqrt(NODES / (double)zone->near_count), 2, MOST_ACROSS_CELL);
    int high[2] = {0}, at[AXES];
    for (GlobalCell cell = 0; cell < grid_cells(grid); cell++) {
        grid_position(grid, cell, at);
        for (int a = X; a <= Y && zone->near[cell]; a++) {
            lattice.low[a] = (int)fewer(lattice.low[a], at[a]);
            high[a] = at[a] > high[a] ? at[a] : high[a];
        }
    }
    for (int a = X; a <= Y; a++)
        lattice.n[a] = (high[a] - lattice.low[a] + 1) * lattice.across + 2;
    lattice.node = allocate((int64_t)lattice.n[X] * lattice.n[Y], 1);
    Location found;
    for (int j = 0; j < lattice.n[Y]; j++)
        for (int i = 0; i < lattice.n[X]; i++)
            *node_at(&lattice, i, j) = is_covered(&lattice, (double[]){i, j}, &found) ? INSIDE : 0;
    return lattice;
}

/* The edge of the zone, between a node inside it and the next in a direction. */
static PathPoint find_edge(const Lattice *lattice, int i, int j, const int step[2])
{
    const Geometry *geometry = lattice->zone->tracking->geometry;
    Location found = {0};
    is_covered(lattice, (double[]){i, j}, &found);
    double inside = 0;
    for (int n = 1; n <= BISECTIONS; n++) {
        double trial = inside + ldexp(1, -n);
        if (is_covered(lattice, (double[]){i + trial * step[X], j + trial * step[Y]}, &found))
            inside = trial;
    }
    PathPoint point = {.time = lattice->zone->time, .cell = grid_index(geometry->grid, found.at)};
    geometry_point(geometry, found.at, found.place, point.at);
    return point;
}

/* Goes round with the zone on the left, from a node whose neighbour in direction `out` is outside.
 */
static Path trace_ring(const Lattice *lattice, int i, int j, int out)
{
    const Zone *zone = lattice->zone;
    bool draws = zone->tracking->heading == OUTLET;
    Path ring = {
        .inlet = draws ? -1 : zone->account,
        .outlet = draws ? zone->account : -1,
        .name = format_text("%s", model_account_name(zone->tracking->flow->model, zone->account))};
    for (int64_t allocated = 0;;) {
        ring.points = reserve(ring.points, &allocated, ring.count + 1, sizeof(PathPoint));
        ring.points[ring.count++] = find_edge(lattice, i, j, STEP[out]);
        if (*node_at(lattice, i, j) >> out & 1)
            return ring;
        *node_at(lattice, i, j) |= (unsigned char)(1 << out);
        const int *ahead = STEP[(out + 1) % 4], *aside = STEP[out];
        if (!*node_at(lattice, i + ahead[X], j + ahead[Y])) {
            out = (out + 1) % 4;
            continue;
        }
        i += ahead[X];
        j += ahead[Y];
        if (*node_at(lattice, i + aside[X], j + aside[Y])) {
            i += aside[X];
            j += aside[Y];
            out = (out + 3) % 4;
        }
    }
}

void zone_outline(const Zone *zone, Paths *rings, int64_t *allocated)
{
    Lattice lattice = lattice_create(zone);
    for (int j = 1; j + 1 < lattice.n[Y]; j++)
        for (int i = 1; i + 1 < lattice.n[X]; i++)
            for (int out = 0; out < 4 && *node_at(&lattice, i, j); out++)
                if (!(*node_at(&lattice, i, j) >> out & 1) &&
                    !*node_at(&lattice, i + STEP[out][X], j + STEP[out][Y])) {
                    rings->item = reserve(rings->item, allocated, rings->count + 1, sizeof(Path));
                    rings->item[rings->count++] = trace_ring(&lattice, i, j, out);
                }
    free(lattice.node);
}
