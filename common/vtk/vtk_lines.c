/* Streamlines, the paths of particles and the outlines of zones, as polylines. */
#include "vtk/vtk_data_sets.h"

#include "base/memory.h"
#include "geometry/path.h"
#include "vtk/vtk_xml.h"

#include <inttypes.h>
#include <stdlib.h>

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

static void write_names(FILE *file, const Paths *paths)
{
    const char **names = allocate(paths->count, sizeof *names);
    for (int64_t p = 0; p < paths->count; p++)
        names[p] = paths->item[p].name;
    vtk_texts(file, "name", names, (int)paths->count);
    free(names);
}

/* VTK has no line of fewer than two points. */
static void drop_unmoved(Paths *paths)
{
    int64_t count = paths->count;
    paths->count = 0;
    for (const Path *path = paths->item; path < paths->item + count; path++)
        if (path->count > 1 || paths->kind == PATHS_STREAMLINES) {
            paths->item[paths->count++] = *path;
        } else {
            free(path->points);
            free(path->name);
        }
}

static void write_connectivity(FILE *file, const Paths *paths, int64_t points)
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
    Geometry geometry = geometry_read(input, &model->grid);
    Paths paths = paths_are_stored(input) ? paths_load(input, model)
                                          : paths_read(input, model, &geometry, choice->most_lines);
    geometry_free(&geometry);
    drop_unmoved(&paths);
    int64_t points = 0;
    for (int64_t p = 0; p < paths.count; p++)
        points += paths.item[p].count;
    vtk_begin_file(file, "PolyData");
    fputs("<PolyData>\n", file);
    vtk_write_field_data(file, model);
    fprintf(file, "<Piece NumberOfPoints=\"%" PRId64 "\" NumberOfLines=\"%" PRId64 "\">\n", points,
            paths.count);
    fputs("<PointData Scalars=\"time_of_flight\">\n", file);
    write_point_member(file, "time_of_flight", &paths, points, offsetof(PathPoint, time), 1);
    fputs("</PointData>\n<CellData>\n", file);
    if (paths.kind == PATHS_STREAMLINES) {
        write_path_member(file, "rate", &paths, offsetof(Path, rate), VTK_FLOAT64);
        write_path_member(file, "represented_rate", &paths, offsetof(Path, weight), VTK_FLOAT64);
    } else {
        write_names(file, &paths);
    }
    write_path_member(file, "inlet", &paths, offsetof(Path, inlet), VTK_INT32);
    write_path_member(file, "outlet", &paths, offsetof(Path, outlet), VTK_INT32);
    fputs("</CellData>\n<Points>\n", file);
    write_point_member(file, "position", &paths, points, offsetof(PathPoint, at), AXES);
    fputs("</Points>\n<Lines>\n", file);
    write_connectivity(file, &paths, points);
    fputs("</Lines>\n</Piece>\n", file);
    vtk_end_file(file, "PolyData");
    paths_free(&paths);
}
