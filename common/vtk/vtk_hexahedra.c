/* The active cells as VTK's hexahedra. */
#include "vtk/vtk_data_sets.h"

#include "base/memory.h"
#include "vtk/vtk_xml.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    double (*point)[AXES];
    int64_t count, allocated;
    int64_t *of_corner; /* [cell x CORNERS + corner] */
} Points;

typedef struct {
    double point[AXES];
    int64_t slot; /* in of_corner */
} Corner;

static int by_depth(const void *first, const void *second)
{
    const Corner *a = first, *b = second;
    return (a->point[Z] > b->point[Z]) - (a->point[Z] < b->point[Z]);
}

/* The corners on one pillar are the same point if they have the same depth. */
static void add_pillar(Points *points, const Geometry *geometry, const bool *shown, int i, int j,
                       Corner *room)
{
    const Grid *grid = geometry->grid;
    size_t count = 0;
    for (int corner = 0; corner < CORNERS; corner++) {
        int at[AXES] = {i - (corner & 1), j - (corner >> 1 & 1), 0};
        if (at[X] < 0 || at[X] == grid->n[X] || at[Y] < 0 || at[Y] == grid->n[Y])
            continue;
        for (; at[Z] < grid->n[Z]; at[Z]++)
            if (shown[grid_index(grid, at)]) {
                room[count].slot = grid_index(grid, at) * CORNERS + corner;
                geometry_corner(geometry, at, corner, room[count++].point);
            }
    }
    qsort(room, count, sizeof *room, by_depth);
    for (const Corner *corner = room; corner < room + count; corner++) {
        if (corner == room || corner->point[Z] != corner[-1].point[Z]) {
            points->point =
                reserve(points->point, &points->allocated, points->count + 1, sizeof corner->point);
            memcpy(points->point[points->count++], corner->point, sizeof corner->point);
        }
        points->of_corner[corner->slot] = points->count - 1;
    }
}

/* VTK goes round one side and then round the opposite one, by the right-hand rule. */
static void write_corners(FILE *file, const Geometry *geometry, const bool *shown, int64_t count,
                          const Points *points)
{
    static const int around[CORNERS] = {0, 1, 3, 2, 4, 5, 7, 6};
    VtkArray array;
    vtk_begin_array(&array, file, "connectivity", VTK_INT64, 1, count * CORNERS);
    for (GlobalCell cell = 0; cell < grid_cells(geometry->grid); cell++) {
        if (!shown[cell])
            continue;
        int at[AXES];
        double span[AXES][AXES];
        grid_position(geometry->grid, cell, at);
        int mirror = geometry_spans(geometry, at, span) < 0;
        for (int i = 0; i < CORNERS; i++)
            vtk_add(&array, &points->of_corner[cell * CORNERS + (around[i] ^ mirror)], 1);
    }
    vtk_end_array(&array);
}

void vtk_begin_hexahedra(FILE *file, const Geometry *geometry, const bool *shown, int64_t count)
{
    const uint8_t hexahedron = 12;
    const Grid *grid = geometry->grid;
    Points points = {.of_corner = allocate(grid_cells(grid) * CORNERS, sizeof(int64_t))};
    Corner *room = allocate((int64_t)CORNERS * grid->n[Z], sizeof *room);
    for (int j = 0; j <= grid->n[Y]; j++)
        for (int i = 0; i <= grid->n[X]; i++)
            add_pillar(&points, geometry, shown, i, j, room);
    free(room);

    VtkArray array;
    fprintf(file,
            "<Piece NumberOfPoints=\"%" PRId64 "\" NumberOfCells=\"%" PRId64 "\">\n<Points>\n",
            points.count, count);
    vtk_numbers(file, "position", (const double *)points.point, AXES, points.count);
    fputs("</Points>\n<Cells>\n", file);
    write_corners(file, geometry, shown, count, &points);
    vtk_begin_array(&array, file, "offsets", VTK_INT64, 1, count);
    for (int64_t end = CORNERS; end <= count * CORNERS; end += CORNERS)
        vtk_add(&array, &end, 1);
    vtk_end_array(&array);
    vtk_begin_array(&array, file, "types", VTK_UINT8, 1, count);
    for (int64_t cell = 0; cell < count; cell++)
        vtk_add(&array, &hexahedron, 1);
    vtk_end_array(&array);
    fputs("</Cells>\n", file);
    free(points.point);
    free(points.of_corner);
}
