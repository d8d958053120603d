/* The paths of particles, and the outlines of capture zones, in a file. */
#include "geometry/path.h"

#include "base/memory.h"
#include "io/members.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

static const Member path_members[] = {
    MEMBER("path_inlet", Path, inlet), MEMBER("path_outlet", Path, outlet), {0}};

static const Member point_members[] = {
    MEMBER("path_position", PathPoint, at), MEMBER("path_time", PathPoint, time), {0}};

Paths paths_load(const Input *input, const Model *model)
{
    int count = members_count(input, "path", INT_MAX);
    int total = members_count(input, "path_point", INT_MAX), used = 0;
    Paths paths = {allocate(count, sizeof(Path)), count,
                   (PathKind)input_scalar(input, "path_kind")};
    PathPoint *points = allocate(total, sizeof *points);
    members_read(input, path_members, paths.item, sizeof(Path), count);
    members_read(input, point_members, points, sizeof *points, total);
    char **names = input_names(input, "path_name", count);
    int *length = input_array(input, "path_points", count);
    for (int p = 0; p < count; used += length[p++]) {
        Path *path = &paths.item[p];
        if (length[p] > total - used)
            fail("%s: 'path_points' names more points than the file has", input->name);
        if (path->inlet >= model_accounts(model) || path->outlet >= model_accounts(model))
            fail("%s: path %d ends at no boundary or well", input->name, p + 1);
        path->name = names[p];
        path->count = length[p];
        path->points = duplicate(points + used, length[p], sizeof *points);
    }
    free(length);
    free(names);
    free(points);
    return paths;
}

void paths_store(Output *output, const Paths *paths)
{
    int count = narrow(paths->count, "paths"), total = 0;
    char **names = allocate(count, sizeof *names);
    int *length = allocate(count, sizeof *length);
    PathPoint *points = NULL;
    int64_t allocated = 0;
    for (int p = 0; p < count; total += length[p++]) {
        const Path *path = &paths->item[p];
        names[p] = path->name;
        length[p] = narrow(total + path->count, "points on paths") - total;
        points = reserve(points, &allocated, total + length[p] + 1, sizeof *points);
        if (length[p] > 0)
            memcpy(points + total, path->points, length[p] * sizeof *points);
    }
    output_scalar(output, "path_kind", paths->kind);
    output_dimension(output, "path", count);
    output_dimension(output, "path_point", total);
    output_names(output, "path_name", names, count);
    output_put(output, "path_points", length);
    members_write(output, path_members, paths->item, sizeof(Path), count);
    members_write(output, point_members, points, sizeof *points, total);
    free(points);
    free(length);
    free(names);
}
