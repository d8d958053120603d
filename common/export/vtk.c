#include "export/vtk.h"

#include "base/memory.h"
#include "export/vtk_xml.h"
#include "files/field.h"
#include "results/cell_field.h"
#include "results/path.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* ParaView takes a data set's time from TimeValue. */
static void write_field_data(FILE *file, const Model *model)
{
    int accounts = model_accounts(model);
    const char **names = allocate(accounts, sizeof *names);
    for (int a = 0; a < accounts; a++)
        names[a] = model_account_name(model, a);
    fputs("<FieldData>\n", file);
    vtk_numbers(file, "TimeValue", &model->time, 1);
    vtk_texts(file, "account_name", names, accounts);
    fputs("</FieldData>\n", file);
    free(names);
}

static void write_field(FILE *file, const Input *input, const Grid *grid, const char *name)
{
    VtkArray array;
    vtk_begin_array(&array, file, name, VTK_FLOAT64, 1, grid_cells(grid));
    for (int k = 0; k < grid->n[Z]; k++) {
        CellBox layer = cell_box_layer(grid, Z, k);
        double *values = cell_field_read(input, name, layer);
        vtk_add(&array, values, cell_box_size(layer));
        free(values);
    }
    vtk_end_array(&array);
}

/* Sets one component of a layer's velocities: the mean flux of two faces over their area. */
static void find_velocity(const Input *input, const Grid *grid, CellBox layer, int axis,
                          double (*velocity)[AXES])
{
    CellBox faces;
    double *flux = cell_field_fluxes(input, axis, layer, &faces);
    for (int64_t cell = 0; cell < cell_box_size(layer); cell++) {
        int at[AXES];
        grid_position(grid, layer.low[Z] * cell_box_size(layer) + cell, at);
        double area = grid_area(grid, axis, at), low = flux[cell_box_index(faces, at)];
        at[axis]++;
        velocity[cell][axis] = 0.5 * (low + flux[cell_box_index(faces, at)]) / area;
    }
    free(flux);
}

static void write_velocity(FILE *file, const Input *input, const Grid *grid)
{
    VtkArray array;
    int64_t count = cell_box_size(cell_box_layer(grid, Z, 0));
    double(*velocity)[AXES] = allocate(count, sizeof *velocity);
    vtk_begin_array(&array, file, "velocity", VTK_FLOAT64, AXES, grid_cells(grid));
    for (int k = 0; k < grid->n[Z]; k++) {
        for (int axis = 0; axis < AXES; axis++)
            if (grid_is_active(grid, axis))
                find_velocity(input, grid, cell_box_layer(grid, Z, k), axis, velocity);
        vtk_add(&array, velocity, AXES * count);
    }
    vtk_end_array(&array);
    free(velocity);
}

static bool is_chosen(const VtkChoice *choice, const char *name)
{
    for (int i = 0; i < choice->fields.count; i++)
        if (strcmp(choice->fields.item[i], name) == 0)
            return true;
    return choice->fields.count == 0;
}

void vtk_write_cells(FILE *file, const Input *input, const Model *model, const VtkChoice *choice)
{
    const Grid *grid = &model->grid;
    char *extent = format_text("0 %d 0 %d 0 %d", grid->n[X], grid->n[Y], grid->n[Z]);
    vtk_begin_file(file, "RectilinearGrid");
    fprintf(file, "<RectilinearGrid WholeExtent=\"%s\">\n", extent);
    write_field_data(file, model);
    fprintf(file, "<Piece Extent=\"%s\">\n<CellData Scalars=\"saturation\">\n", extent);
    char name[NAME_SIZE];
    for (int cursor = 0; cell_field_next(input, &cursor, name);)
        if (is_chosen(choice, name))
            write_field(file, input, grid, name);
    if (is_chosen(choice, "velocity") && vtk_has_velocity(input))
        write_velocity(file, input, grid);
    fputs("</CellData>\n<Coordinates>\n", file);
    for (int axis = 0; axis < AXES; axis++)
        vtk_numbers(file, axis_name[axis], grid->face[axis], grid->n[axis] + 1);
    fputs("</Coordinates>\n</Piece>\n", file);
    vtk_end_file(file, "RectilinearGrid");
    free(extent);
}

bool vtk_has_velocity(const Input *input)
{
    return !input_has(input, "velocity") && input_has_fluxes(input);
}

/* An array of the member at `offset` in every point of every path. */
static void write_point_member(FILE *file, const char *name, const Paths *paths, int64_t points,
                               size_t offset, int components)
{
    VtkArray array;
    vtk_begin_array(&array, file, name, VTK_FLOAT64, components, points);
    for (const Path *path = paths->item; path < paths->item + paths->count; path++)
        for (int64_t p = 0; p < path->count; p++)
            vtk_add(&array, (const char *)&path->points[p] + offset, components);
    vtk_end_array(&array);
}

static void write_path_member(FILE *file, const char *name, const Paths *paths, size_t offset,
                              VtkType type)
{
    VtkArray array;
    vtk_begin_array(&array, file, name, type, 1, paths->count);
    for (int64_t p = 0; p < paths->count; p++)
        vtk_add(&array, (const char *)&paths->item[p] + offset, 1);
    vtk_end_array(&array);
}

static void write_connections(FILE *file, const Paths *paths, int64_t points)
{
    VtkArray array;
    vtk_begin_array(&array, file, "connectivity", VTK_INT64, 1, points);
    for (int64_t point = 0; point < points; point++)
        vtk_add(&array, &point, 1);
    vtk_end_array(&array);
    vtk_begin_array(&array, file, "offsets", VTK_INT64, 1, paths->count);
    for (int64_t p = 0, end = 0; p < paths->count; p++) {
        end += paths->item[p].count;
        vtk_add(&array, &end, 1);
    }
    vtk_end_array(&array);
}

void vtk_write_lines(FILE *file, const Input *input, const Model *model, const VtkChoice *choice)
{
    Paths paths = paths_read(input, model, choice->most_lines);
    int64_t points = 0;
    for (int64_t p = 0; p < paths.count; p++)
        points += paths.item[p].count;
    vtk_begin_file(file, "PolyData");
    fputs("<PolyData>\n", file);
    write_field_data(file, model);
    fprintf(file, "<Piece NumberOfPoints=\"%" PRId64 "\" NumberOfLines=\"%" PRId64 "\">\n", points,
            paths.count);
    fputs("<PointData Scalars=\"time_of_flight\">\n", file);
    write_point_member(file, "time_of_flight", &paths, points, offsetof(PathPoint, time), 1);
    fputs("</PointData>\n<CellData>\n", file);
    write_path_member(file, "rate", &paths, offsetof(Path, rate), VTK_FLOAT64);
    write_path_member(file, "represented_rate", &paths, offsetof(Path, weight), VTK_FLOAT64);
    write_path_member(file, "inlet", &paths, offsetof(Path, inlet), VTK_INT32);
    write_path_member(file, "outlet", &paths, offsetof(Path, outlet), VTK_INT32);
    fputs("</CellData>\n<Points>\n", file);
    write_point_member(file, "position", &paths, points, offsetof(PathPoint, at), AXES);
    fputs("</Points>\n<Lines>\n", file);
    write_connections(file, &paths, points);
    fputs("</Lines>\n</Piece>\n", file);
    vtk_end_file(file, "PolyData");
    paths_free(&paths);
}
