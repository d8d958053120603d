#include "plot/maps/overlays.h"

#include "base/memory.h"

#include <stdlib.h>

/* A smaller offset is rounding, m. */
static const double LEAST_THROW = 0.05;

/* If a larger share of the faces has a throw, the grid is a staircase on a dip, and not
 * faulted. */
static const double MOST_THROWN = 0.5;

/* For each cell of the slice, a bit for each of its edges: 2 x side, plus 1 for the high one. */
typedef struct {
    const StateView *view;
    Slice slice;
    uint8_t *edges;
} Marks;

/* Marks a cell's side, and the same side of its neighbour. */
static void mark(Marks *marks, const int at[AXES], int axis, int high)
{
    const Slice *slice = &marks->slice;
    const int *n = marks->view->model.grid.n;
    if (at[slice->normal] != slice->layer || axis == slice->normal)
        return;
    int side = axis == slice->axis[UP], beyond = at[axis] + 2 * high - 1;
    int64_t row = n[slice->axis[ACROSS]],
            cell = at[slice->axis[UP]] * row + at[slice->axis[ACROSS]];
    marks->edges[cell] |= (uint8_t)(1 << (2 * side + high));
    if (beyond >= 0 && beyond < n[axis])
        marks->edges[cell + (2 * high - 1) * (side ? row : 1)] |=
            (uint8_t)(1 << (2 * side + !high));
}

static void mark_named(Marks *marks)
{
    const Input *input = marks->view->input;
    const Grid *grid = &marks->view->model.grid;
    int64_t count = input_has(input, "fault_cell") ? input_length(input, "fault_face") : 0;
    int *cell = input_array(input, "fault_cell", count);
    int *side = input_array(input, "fault_side", count);
    for (int64_t i = 0; i < count; i++) {
        if (cell[i] >= grid_cells(grid))
            fail("%s: 'fault_cell' lies outside the grid", input->name);
        int at[AXES];
        grid_position(grid, cell[i], at);
        mark(marks, at, side[i] / 2, side[i] % 2);
    }
    free(cell);
    free(side);
}

/* The offset of a cell's high side from its neighbour, or NaN unless both are active. */
static double throw_at(const Geometry *geometry, const int at[AXES], int axis)
{
    const Grid *grid = geometry->grid;
    GlobalCell cell = grid_index(grid, at), next = cell + (axis == X ? 1 : grid->n[X]);
    if (at[axis] + 1 == grid->n[axis] || !geometry->active[cell] || !geometry->active[next])
        return NAN;
    double sum = 0;
    for (int corner = 0; corner < CORNERS; corner++)
        if (!(corner >> axis & 1))
            sum += fabsf(geometry->depth[cell][corner | 1 << axis] - geometry->depth[next][corner]);
    return sum / 4;
}

static bool is_staircase(const Geometry *geometry, int axis)
{
    double sides = 0, thrown = 0;
    for (GlobalCell cell = 0; cell < grid_cells(geometry->grid); cell++) {
        int at[AXES];
        grid_position(geometry->grid, cell, at);
        double offset = throw_at(geometry, at, axis);
        sides += !isnan(offset);
        thrown += offset > LEAST_THROW;
    }
    return thrown > MOST_THROWN * sides;
}

static void mark_thrown(Marks *marks, int axis)
{
    const Geometry *geometry = &marks->view->geometry;
    for (int64_t cell = 0; cell < slice_cells(&marks->slice, geometry->grid); cell++) {
        int at[AXES];
        slice_position(&marks->slice, geometry->grid, cell, at);
        if (throw_at(geometry, at, axis) > LEAST_THROW)
            mark(marks, at, axis, 1);
    }
}

void faults_add(const StateView *view, Slice slice, Panel *panel, Figure *figure)
{
    static const int ends[4][2] = {{0, 2}, {1, 3}, {0, 1}, {2, 3}};
    const Style style = {FAULT_RED, .width = 1.1};
    const Grid *grid = &view->model.grid;
    if (!view->geometry.pillar && !input_has(view->input, "fault_cell"))
        return;
    Marks marks = {view, slice, allocate(slice_cells(&slice, grid), 1)};
    mark_named(&marks);
    for (int axis = X; axis <= Y && view->geometry.pillar; axis++)
        if (axis != slice.normal && !is_staircase(&view->geometry, axis))
            mark_thrown(&marks, axis);
    double *porosity =
        cell_field_read(view->input, "porosity", cell_box_layer(grid, slice.normal, slice.layer));
    Curve *curve = panel_add_curve(panel, style);
    for (int64_t cell = 0; cell < slice_cells(&slice, grid); cell++)
        for (int edge = 0; edge < 4 && porosity[cell] > 0; edge++) {
            if (!(marks.edges[cell] >> edge & 1))
                continue;
            int at[AXES];
            slice_position(&slice, grid, cell, at);
            for (int end = 0; end < 2; end++)
                curve_add_point(curve, slice_corner(&slice, &view->geometry, at, ends[edge][end]));
            curve_add(curve, NAN, NAN);
        }
    if (curve->count > 0)
        figure_add_legend(figure, "fault", style);
    free(porosity);
    free(marks.edges);
}
