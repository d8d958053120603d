#include "geometry/cell_shapes.h"

#include "base/memory.h"
#include "io/cell_field.h"

#include <stdlib.h>
#include <string.h>

bool geometry_has_pillars(const Input *input)
{
    return input_has(input, "pillar");
}

/* MAPAXES has a point on the y axis, the origin, and a point on the x axis. */
static void apply_map_axes(const Input *input, double (*points)[AXES], int64_t count)
{
    double mark[3][2], direction[2][2];
    input_read(input, "map_axes", 6, mark);
    const double *origin = mark[1];
    for (int a = X; a <= Y; a++) {
        const double *end = mark[a == X ? 2 : 0];
        for (int b = X; b <= Y; b++)
            direction[a][b] = (end[b] - origin[b]) / hypot(end[X] - origin[X], end[Y] - origin[Y]);
    }
    if (!(fabs(direction[X][X] * direction[Y][Y] - direction[X][Y] * direction[Y][X]) > 0.5))
        return;
    char *units = input_text(input, NULL, "map_units");
    double unit = !units ? 1 : strncmp(units, "FEET", 4) == 0 ? 0.3048 : *units == 'C' ? 0.01 : 1;
    free(units);
    for (int64_t i = 0; i < count; i++) {
        double x = points[i][X], y = points[i][Y];
        for (int b = X; b <= Y; b++)
            points[i][b] = unit * origin[b] + x * direction[X][b] + y * direction[Y][b];
    }
}

bool *active_cells_read(const Input *input, const Grid *grid)
{
    bool *active = allocate(grid_cells(grid), sizeof *active);
    double *porosity = cell_field_read(input, "porosity", cell_box_of(grid));
    for (GlobalCell c = 0; c < grid_cells(grid); c++)
        active[c] = porosity[c] > 0;
    free(porosity);
    return active;
}

Geometry geometry_read(const Input *input, const Grid *grid)
{
    Geometry geometry = {.grid = grid};
    if (!geometry_has_pillars(input))
        return geometry;
    int64_t points = 2 * (grid->n[X] + (int64_t)1) * (grid->n[Y] + 1), cells = grid_cells(grid);
    void *pillars = input_array(input, "pillar", points * AXES);
    if (input_has(input, "map_axes"))
        apply_map_axes(input, pillars, points);
    geometry.pillar = pillars;
    geometry.depth = input_array(input, "corner_depth", cells * CORNERS);
    geometry.active = active_cells_read(input, grid);
    return geometry;
}

void geometry_free(Geometry *geometry)
{
    free(geometry->pillar);
    free(geometry->depth);
    free(geometry->active);
}

void geometry_corner(const Geometry *geometry, const int at[AXES], int corner, double point[AXES])
{
    const Grid *grid = geometry->grid;
    if (!geometry->pillar) {
        for (int a = 0; a < AXES; a++)
            point[a] = grid->face[a][at[a] + (corner >> a & 1)];
        return;
    }
    int64_t pillar = at[X] + (corner & 1) + (at[Y] + (corner >> 1 & 1)) * (grid->n[X] + (int64_t)1);
    shape_on_pillar(geometry->pillar[pillar][0], geometry->pillar[pillar][1],
                    geometry->depth[grid_index(grid, at)][corner], point);
}

void geometry_point(const Geometry *geometry, const int at[AXES], const double place[AXES],
                    double point[AXES])
{
    const Grid *grid = geometry->grid;
    for (int a = 0; a < AXES; a++)
        point[a] =
            geometry->pillar ? 0 : grid->face[a][at[a]] + place[a] * grid_width(grid, a, at[a]);
    for (int corner = 0; corner < CORNERS && geometry->pillar; corner++) {
        double weight = 1, position[AXES];
        for (int a = 0; a < AXES; a++)
            weight *= corner >> a & 1 ? place[a] : 1 - place[a];
        geometry_corner(geometry, at, corner, position);
        for (int a = 0; a < AXES; a++)
            point[a] += weight * position[a];
    }
}

double geometry_spans(const Geometry *geometry, const int at[AXES], double span[AXES][AXES])
{
    double point[CORNERS][AXES], volume = 0;
    for (int corner = 0; corner < CORNERS; corner++)
        geometry_corner(geometry, at, corner, point[corner]);
    shape_spans_of(point, span);
    for (int a = 0; a < AXES; a++) {
        int b = (a + 1) % AXES, c = (a + 2) % AXES;
        volume += span[X][a] * (span[Y][b] * span[Z][c] - span[Y][c] * span[Z][b]);
    }
    return volume;
}
