#include "summary/saturation_difference.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "geometry/cell_shapes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Faces agree to this share of a cell's width, which allows for positions in single precision. */
static const double SAME_FACE = 1e-3;

/* The weight of an inactive cell: it counts only where a coarse cell has no active one. */
static const double NO_VOLUME = 1e-100;

/* How the cells of one state map to those of the coarse grid. */
typedef struct {
    const StoredState *stored;
    int *coarse[AXES]; /* the coarse index of each fine one */
    int *first[AXES];  /* the first fine index in each coarse one, and last their number */
} Coarsening;

typedef struct {
    double pore_volume, weight, water;
} Average;

static bool face_is_at(const Grid *grid, int axis, int face, double position)
{
    double below = face > 0 ? grid_width(grid, axis, face - 1) : INFINITY;
    double above = face < grid->n[axis] ? grid_width(grid, axis, face) : INFINITY;
    return fabs(grid->face[axis][face] - position) <= SAME_FACE * lesser(below, above);
}

static void map_to_coarse_axis(Coarsening *coarsening, const StoredState *coarser, int axis)
{
    const Grid *fine = &coarsening->stored->model.grid, *coarse = &coarser->model.grid;
    const char *name = coarsening->stored->input->name, *other = coarser->input->name;
    const double *face = fine->face[axis], *wanted = coarse->face[axis];
    int n = fine->n[axis], parts = coarse->n[axis];
    /* The faces of a corner-point grid are only means over its active cells. Its corners have
     * been checked, so its cells match by number. */
    bool by_number = fine->corner_point && coarse->corner_point &&
                     geometry_has_pillars(coarser->input) &&
                     geometry_has_pillars(coarsening->stored->input);
    wanted = by_number ? face : wanted;
    double datum = axis == Z ? face[0] - wanted[0] : 0; /* depths may count from anywhere */
    if (!face_is_at(fine, axis, 0, wanted[0] + datum) ||
        !face_is_at(fine, axis, n, wanted[parts] + datum))
        fail("%s: the grid does not match that of %s: %s runs from %g to %g m, not from %g to %g m",
             name, other, axis_name[axis], face[0], face[n], wanted[0], wanted[parts]);
    coarsening->coarse[axis] = allocate(n, sizeof(int));
    coarsening->first[axis] = allocate(parts + 1, sizeof(int));
    int part = 0;
    for (int i = 0; i < n && part < parts; i++) {
        coarsening->coarse[axis][i] = part;
        if (face_is_at(fine, axis, i + 1, wanted[part + 1] + datum))
            coarsening->first[axis][++part] = i + 1;
    }
    if (part < parts)
        fail("%s: the grid does not match or refine that of %s: it has no face at %s = %g m", name,
             other, axis_name[axis], wanted[part + 1] + datum);
}

static void check_corners(const StoredState *a, const StoredState *b)
{
    const double rounding = 1e-6; /* of a depth in single precision */
    Geometry own = geometry_read(a->input, &a->model.grid);
    Geometry other = geometry_read(b->input, &b->model.grid);
    for (GlobalCell cell = 0; cell < grid_cells(own.grid); cell++) {
        int at[AXES];
        grid_position(own.grid, cell, at);
        for (int corner = 0; corner < CORNERS && own.active[cell] && other.active[cell]; corner++) {
            double p[AXES], q[AXES];
            geometry_corner(&own, at, corner, p);
            geometry_corner(&other, at, corner, q);
            for (int axis = 0; axis < AXES; axis++)
                if (fabs(p[axis] - q[axis]) >
                    SAME_FACE * grid_width(own.grid, axis, at[axis]) + rounding * fabs(p[Z]))
                    fail("%s: the grid does not match that of %s: a corner of cell (%d, %d, %d) is "
                         "%.3g m away",
                         a->input->name, b->input->name, at[X] + 1, at[Y] + 1, at[Z] + 1,
                         distance_between(p, q));
        }
    }
    geometry_free(&own);
    geometry_free(&other);
}

/* A corner-point grid matches only one with the same corners. A bare file without corners is
 * taken to have the same cells. */
static void check_shapes(const StoredState *a, const StoredState *b)
{
    const Grid *own = &a->model.grid, *other = &b->model.grid;
    if (!own->corner_point && !other->corner_point)
        return;
    if (memcmp(own->n, other->n, sizeof own->n) != 0)
        fail("%s: the grid does not match that of %s: it has %d x %d x %d cells, not %d x %d x %d, "
             "and only boxes may be refined",
             a->input->name, b->input->name, own->n[X], own->n[Y], own->n[Z], other->n[X],
             other->n[Y], other->n[Z]);
    if (geometry_has_pillars(a->input) && geometry_has_pillars(b->input))
        check_corners(a, b);
    else if (own->corner_point != other->corner_point && !(own->corner_point ? b : a)->bare)
        fail("%s: the grid does not match that of %s: only one is of boxes", a->input->name,
             b->input->name);
}

/* The sums over each cell of a block of the coarse grid, in a new array. */
static Average *average(const Coarsening *coarsening, const CellBox *block)
{
    Average *sums = allocate(cell_box_size(*block), sizeof *sums);
    Scan scan = stored_state_scan(coarsening->stored, "saturation");
    for (int a = 0; a < AXES; a++) {
        scan.box.low[a] = coarsening->first[a][block->low[a]];
        scan.box.high[a] = coarsening->first[a][block->high[a]];
    }
    while (scan_next(&scan)) {
        int place = 0;
        for (int a = AXES - 1; a >= 0; a--)
            place = place * (block->high[a] - block->low[a]) + coarsening->coarse[a][scan.at[a]] -
                    block->low[a];
        double weight = greater(scan.pore_volume, NO_VOLUME);
        sums[place].pore_volume += scan.pore_volume;
        sums[place].weight += weight;
        sums[place].water += weight * scan.value;
    }
    return sums;
}

static double relative(double difference, double size)
{
    return difference == 0 ? 0 : size > 0 ? difference / size : INFINITY;
}

Difference difference_between(const StoredState *a, const StoredState *b)
{
    check_shapes(a, b);
    Coarsening coarsenings[2] = {{.stored = a}, {.stored = b}};
    CellBox coarse = {0};
    for (int axis = 0; axis < AXES; axis++) {
        const StoredState *coarser = a->model.grid.n[axis] < b->model.grid.n[axis] ? a : b;
        coarse.high[axis] = coarser->model.grid.n[axis];
        for (int v = 0; v < COUNT_OF(coarsenings); v++)
            map_to_coarse_axis(&coarsenings[v], coarser, axis);
    }
    Difference sum = {0}, size = {0};
    for (CellBox block = {0}; cell_box_next_block(&coarse, &block);) {
        Average *in_a = average(&coarsenings[0], &block), *in_b = average(&coarsenings[1], &block);
        for (int64_t c = 0; c < cell_box_size(block); c++) {
            double volume = in_b[c].pore_volume, saturation = in_b[c].water / in_b[c].weight;
            double gap = volume > 0 ? fabs(in_a[c].water / in_a[c].weight - saturation) : 0;
            sum.l1 += volume * gap;
            sum.l2 += volume * gap * gap;
            sum.largest = greater(sum.largest, gap);
            size.l1 += volume * saturation;
            size.l2 += volume * saturation * saturation;
        }
        free(in_a);
        free(in_b);
    }
    for (int v = 0; v < COUNT_OF(coarsenings); v++)
        for (int axis = 0; axis < AXES; axis++) {
            free(coarsenings[v].coarse[axis]);
            free(coarsenings[v].first[axis]);
        }
    return (Difference){relative(sum.l1, size.l1), sqrt(relative(sum.l2, size.l2)), sum.largest};
}
