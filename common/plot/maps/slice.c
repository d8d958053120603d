#include "plot/maps/slice.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static int64_t active_count(const StateView *view, int normal, int layer)
{
    CellBox block = cell_box_layer(&view->model.grid, normal, layer);
    double *porosity = cell_field_read(view->input, "porosity", block);
    int64_t count = 0;
    for (int64_t cell = 0; cell < cell_box_size(block); cell++)
        count += porosity[cell] > 0;
    free(porosity);
    return count;
}

/* The layer nearest to the top, or else to the middle, that has an active cell. */
static int active_layer(const StateView *view, int normal, bool from_top)
{
    const Grid *grid = &view->model.grid;
    int middle = (grid->n[normal] - 1) / 2;
    for (int i = 0; i < grid->n[normal]; i++) {
        int layer = from_top ? i : i % 2 ? middle + (i + 1) / 2 : middle - i / 2;
        if (active_count(view, normal, layer) > 0)
            return layer;
    }
    return middle;
}

static int widest_layer(const StateView *view)
{
    int widest = 0;
    for (int64_t k = 0, most = 0; k < view->model.grid.n[Z]; k++) {
        int64_t count = active_count(view, Z, (int)k);
        widest = count > most ? (int)k : widest;
        most = count > most ? count : most;
    }
    return widest;
}

static int named_layer(const StateView *view, int normal, const char *text)
{
    const Grid *grid = &view->model.grid;
    char *unit;
    double number = strtod(text + 2, &unit);
    bool in_metres = strcmp(unit + strspn(unit, " "), "m") == 0;
    if (unit == text + 2 || (!in_metres && (*unit || number != floor(number))))
        fail_usage(
            "--slice needs a cell's number, as in z=3, or a position, as in y=120m, not '%s'",
            text);
    if (view->geometry.pillar && (in_metres || number < 1 || number > grid->n[normal]))
        fail("%s: has no slice %s: a corner-point grid is cut by cell numbers, which along %s are "
             "1 to %d",
             view->input->name, text, axis_name[normal], grid->n[normal]);
    int layer = in_metres ? interval_holding(grid->face[normal], grid->n[normal], number)
                : number >= 1 && number <= grid->n[normal] ? (int)number - 1
                                                           : -1;
    if (layer < 0)
        fail("%s: has no slice %s: along %s its cells are 1 to %d, from %g to %g m",
             view->input->name, text, axis_name[normal], grid->n[normal], grid->face[normal][0],
             grid->face[normal][grid->n[normal]]);
    return layer;
}

void slice_position(const Slice *slice, const Grid *grid, int64_t cell, int at[AXES])
{
    at[slice->normal] = slice->layer;
    at[slice->axis[ACROSS]] = (int)(cell % grid->n[slice->axis[ACROSS]]);
    at[slice->axis[UP]] = (int)(cell / grid->n[slice->axis[ACROSS]]);
}

Point slice_project(const Slice *slice, const double point[AXES])
{
    double along = slice->heading[X] * point[X] + slice->heading[Y] * point[Y] - slice->start;
    return (Point){{slice->shown[ACROSS] == OBLIQUE ? along : point[slice->shown[ACROSS]],
                    point[slice->shown[UP]]}};
}

Point slice_corner(const Slice *slice, const Geometry *geometry, const int at[AXES], int corner)
{
    double place[AXES] = {0.5, 0.5, 0.5}, point[AXES];
    for (int side = 0; side < SIDES; side++)
        place[slice->axis[side]] = corner >> side & 1;
    geometry_point(geometry, at, place, point);
    return slice_project(slice, point);
}

/* A section runs in the mean direction of its active cells, from the first of them. One that is
 * nearly parallel to x or y keeps that coordinate. */
static void orient_section(const Geometry *geometry, Slice *slice)
{
    const double parallel = 0.999;
    const Grid *grid = geometry->grid;
    double sum[2] = {0}, span[AXES][AXES], least = INFINITY;
    int at[AXES];
    for (int64_t cell = 0; cell < slice_cells(slice, grid); cell++) {
        slice_position(slice, grid, cell, at);
        geometry_spans(geometry, at, span);
        for (int a = X; a <= Y && geometry->active[grid_index(grid, at)]; a++)
            sum[a] += span[slice->axis[ACROSS]][a];
    }
    double length = hypot(sum[X], sum[Y]);
    if (greater(fabs(sum[X]), fabs(sum[Y])) >= parallel * length) {
        slice->shown[ACROSS] = fabs(sum[Y]) > fabs(sum[X]) ? Y : X;
        return;
    }
    slice->shown[ACROSS] = OBLIQUE;
    for (int a = X; a <= Y; a++)
        slice->heading[a] = sum[a] / length;
    for (int64_t cell = 0; cell < slice_cells(slice, grid); cell++) {
        slice_position(slice, grid, cell, at);
        for (int corner = 0; corner < 4 && geometry->active[grid_index(grid, at)]; corner++)
            least = lesser(least, slice_corner(slice, geometry, at, corner).at[ACROSS]);
    }
    slice->start = least;
}

Slice view_slice(const StateView *view, const char *text)
{
    const Grid *grid = &view->model.grid;
    int normal = Z;
    if (text) {
        normal = tolower((unsigned char)*text) - 'x';
        if (normal < X || normal > Z || (text[1] && text[1] != '='))
            fail_usage("--slice needs x, y or z, alone or as in z=3, not '%s'", text);
    } else if (grid_dimension(grid) < AXES) {
        while (grid_is_active(grid, normal))
            normal--;
    }
    bool is_sum = !text && view->display.is_thickness && grid_is_active(grid, Z) && normal == Z;
    Slice slice = {.normal = normal,
                   .is_sum = is_sum,
                   .layer = text && text[1] ? named_layer(view, normal, text)
                            : is_sum        ? widest_layer(view)
                                            : active_layer(view, normal, !text),
                   .axis = {normal == X ? Y : X, normal == Z ? Y : Z}};
    memcpy(slice.shown, slice.axis, sizeof slice.shown);
    if (view->geometry.pillar && normal != Z)
        orient_section(&view->geometry, &slice);
    return slice;
}

/* The sums of the columns, in a new array. One without an active cell is inactive. */
static double *column_sums(const StateView *view)
{
    const Grid *grid = &view->model.grid;
    double *sum = view_values(view, cell_box_layer(grid, Z, 0));
    for (int k = 1; k < grid->n[Z]; k++) {
        double *values = view_values(view, cell_box_layer(grid, Z, k));
        for (int64_t c = 0; c < (int64_t)grid->n[X] * grid->n[Y]; c++)
            sum[c] = isnan(sum[c]) ? values[c] : isnan(values[c]) ? sum[c] : sum[c] + values[c];
        free(values);
    }
    return sum;
}

/* The corners of an inactive cell may lie anywhere, so a column is drawn at its nearest active one.
 */
static void move_to_active(const Geometry *geometry, int at[AXES])
{
    for (int i = 0, layer = at[Z]; i < 2 * geometry->grid->n[Z]; i++) {
        at[Z] =
            (int)clamp(i % 2 ? layer + (i + 1) / 2 : layer - i / 2, 0, geometry->grid->n[Z] - 1);
        if (geometry->active[grid_index(geometry->grid, at)])
            return;
    }
}

Raster view_raster(const StateView *view, Slice slice)
{
    const Grid *grid = &view->model.grid;
    Raster raster = {
        .value = slice.is_sum ? column_sums(view)
                              : view_values(view, cell_box_layer(grid, slice.normal, slice.layer))};
    for (int side = 0; side < SIDES; side++) {
        raster.n[side] = grid->n[slice.axis[side]];
        raster.face[side] =
            duplicate(grid->face[slice.axis[side]], raster.n[side] + 1, sizeof(double));
    }
    if (view->geometry.pillar)
        raster.corner = allocate(raster_cells(&raster), sizeof *raster.corner);
    for (int64_t cell = 0; raster.corner && cell < raster_cells(&raster); cell++) {
        int at[AXES];
        slice_position(&slice, grid, cell, at);
        if (slice.is_sum)
            move_to_active(&view->geometry, at);
        for (int corner = 0; corner < 4; corner++)
            raster.corner[cell][corner] = slice_corner(&slice, &view->geometry, at, corner);
    }
    return raster;
}
