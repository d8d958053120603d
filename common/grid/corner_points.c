#include "grid/corner_points.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Boxes may be out of true by this share of their size. */
static const double ROUNDING = 1e-6;

double shape_corner_depth(const Shape *shape, const int at[AXES], int corner)
{
    return shape->zcorn[shape_corner_index(shape->n, at, corner)];
}

double shape_side_depth(const Shape *shape, const int at[AXES], int side)
{
    double sum = 0;
    for (int corner = 0; corner < 4; corner++)
        sum += shape_corner_depth(shape, at, 4 * side + corner);
    return sum / 4;
}

void shape_on_pillar(const double top[AXES], const double bottom[AXES], double depth,
                     double point[AXES])
{
    double share = bottom[Z] != top[Z] ? (depth - top[Z]) / (bottom[Z] - top[Z]) : 0;
    for (int a = X; a <= Y; a++)
        point[a] = top[a] + share * (bottom[a] - top[a]);
    point[Z] = depth;
}

static void pillar_point(const Shape *shape, int i, int j, double depth, double point[AXES])
{
    const double *top = shape->coord + 2 * AXES * (i + (int64_t)j * (shape->n[X] + 1));
    shape_on_pillar(top, top + AXES, depth, point);
}

static void corner_point(const Shape *shape, const int at[AXES], int corner, double point[AXES])
{
    pillar_point(shape, at[X] + (corner & 1), at[Y] + (corner >> 1 & 1),
                 shape_corner_depth(shape, at, corner), point);
}

void shape_spans(const Shape *shape, const int at[AXES], double span[AXES][AXES])
{
    double point[CORNERS][AXES];
    for (int corner = 0; corner < CORNERS; corner++)
        corner_point(shape, at, corner, point[corner]);
    shape_spans_of(point, span);
}

void shape_spans_of(double point[CORNERS][AXES], double span[AXES][AXES])
{
    memset(span, 0, AXES * sizeof *span);
    for (int a = 0; a < AXES; a++)
        for (int corner = 0; corner < CORNERS; corner++)
            for (int b = 0; b < AXES && !(corner >> a & 1); b++)
                span[a][b] += (point[corner | 1 << a][b] - point[corner][b]) / 4;
}

static double length(const double v[AXES])
{
    return sqrt(v[X] * v[X] + v[Y] * v[Y] + v[Z] * v[Z]);
}

double shape_width(const Shape *shape, const int at[AXES], int axis)
{
    double span[AXES][AXES];
    shape_spans(shape, at, span);
    return length(span[axis]);
}

/* The Jacobian's determinant of the trilinear map, with each corner's weight along each axis. */
static double jacobian(double point[CORNERS][AXES], double weight[AXES][2])
{
    double d[AXES][AXES] = {{0}}, sum = 0;
    for (int a = 0; a < AXES; a++) {
        int b = (a + 1) % AXES, c = (a + 2) % AXES;
        for (int corner = 0; corner < CORNERS; corner++)
            for (int i = 0; i < AXES && !(corner >> a & 1); i++)
                d[a][i] += weight[b][corner >> b & 1] * weight[c][corner >> c & 1] *
                           (point[corner | 1 << a][i] - point[corner][i]);
    }
    for (int a = 0; a < AXES; a++) {
        int b = (a + 1) % AXES, c = (a + 2) % AXES;
        sum += d[X][a] * (d[Y][b] * d[Z][c] - d[Y][c] * d[Z][b]);
    }
    return sum;
}

/* The determinant is quadratic along each axis, so two Gauss points on each are exact. */
double shape_volume(const Shape *shape, const int at[AXES])
{
    double point[CORNERS][AXES], near = 0.5 + 0.5 / sqrt(3), sum = 0;
    for (int corner = 0; corner < CORNERS; corner++)
        corner_point(shape, at, corner, point[corner]);
    for (int node = 0; node < CORNERS; node++) {
        double weight[AXES][2];
        for (int a = 0; a < AXES; a++) {
            weight[a][node >> a & 1] = near;
            weight[a][!(node >> a & 1)] = 1 - near;
        }
        sum += jacobian(point, weight);
    }
    return fabs(sum) / CORNERS;
}

static void polygon_area(double (*point)[AXES], int count, double area[AXES])
{
    for (int a = 0; a < AXES; a++) {
        int b = (a + 1) % AXES, c = (a + 2) % AXES;
        area[a] = 0;
        for (int i = 2; i < count; i++)
            area[a] += 0.5 * ((point[i - 1][b] - point[0][b]) * (point[i][c] - point[0][c]) -
                              (point[i - 1][c] - point[0][c]) * (point[i][b] - point[0][b]));
    }
}

/* Between two pillars, the edges of cells are straight in these coordinates. */
typedef struct {
    double across, depth; /* from 0 at one pillar to 1 at the other */
} Vertex;

enum { MOST_VERTICES = 12 };

/* Keeps what lies below an edge if the sign is 1, or above it if that is -1. */
static int clip(Vertex *polygon, int count, const double edge[2], int sign)
{
    Vertex kept[MOST_VERTICES];
    double inside[MOST_VERTICES];
    int n = 0;
    for (int i = 0; i < count; i++) {
        double s = polygon[i].across;
        inside[i] = sign * (polygon[i].depth - ((1 - s) * edge[0] + s * edge[1]));
    }
    for (int i = 0; i < count; i++) {
        int next = (i + 1) % count;
        Vertex a = polygon[i], b = polygon[next];
        if (inside[i] >= 0)
            kept[n++] = a;
        if (inside[i] * inside[next] < 0) {
            double t = inside[i] / (inside[i] - inside[next]);
            kept[n++] =
                (Vertex){a.across + t * (b.across - a.across), a.depth + t * (b.depth - a.depth)};
        }
    }
    memcpy(polygon, kept, n * sizeof *kept);
    return n;
}

bool shape_overlap(const Shape *shape, const int at[AXES], const int other[AXES], int axis,
                   double area[AXES])
{
    double own[2][2], facing[2][2]; /* top and bottom, on each pillar */
    for (int side = 0; side < 2; side++)
        for (int p = 0; p < 2; p++) {
            int corner = 4 * side + (p << (1 - axis));
            own[side][p] = shape_corner_depth(shape, at, corner | 1 << axis);
            facing[side][p] = shape_corner_depth(shape, other, corner);
        }
    Vertex polygon[MOST_VERTICES] = {
        {0, own[0][0]}, {1, own[0][1]}, {1, own[1][1]}, {0, own[1][0]}};
    int count = clip(polygon, clip(polygon, 4, facing[0], 1), facing[1], -1);
    double point[MOST_VERTICES][AXES], flat = 0;
    for (int i = 0; i < count; i++) {
        Vertex a = polygon[i], b = polygon[(i + 1) % count];
        double far[AXES];
        pillar_point(shape, other[X], other[Y], a.depth, point[i]);
        pillar_point(shape, at[X] + 1, at[Y] + 1, a.depth, far);
        for (int c = X; c <= Y; c++)
            point[i][c] += a.across * (far[c] - point[i][c]);
        flat += (b.across - a.across) * (a.depth + b.depth - 2 * own[0][0]);
    }
    polygon_area(point, count, area);
    return fabs(flat) > 1e-9;
}

void shape_floor(const Shape *shape, const int at[AXES], double area[AXES])
{
    static const int around[] = {4, 5, 7, 6};
    double point[4][AXES];
    for (int i = 0; i < 4; i++)
        corner_point(shape, at, around[i], point[i]);
    polygon_area(point, 4, area);
}

/* Measures the faces along the grid's first edges, from its first corner. */
static void measure_edges(const Shape *shape, Grid *grid, double origin[AXES],
                          double direction[AXES][AXES])
{
    corner_point(shape, (int[AXES]){0}, 0, origin);
    for (int a = 0; a < AXES; a++) {
        double reach[AXES] = {0};
        for (int at[AXES] = {0}; at[a] < grid->n[a]; at[a]++) {
            corner_point(shape, at, 1 << a, reach);
            for (int b = 0; b < AXES; b++)
                reach[b] = (a == Z) == (b == Z) ? reach[b] - origin[b] : 0;
            grid->face[a][at[a] + 1] = length(reach);
        }
        for (int b = 0; b < AXES; b++)
            direction[a][b] = reach[b] / greater(length(reach), 1e-300);
    }
}

static bool fits_boxes(const Shape *shape, const Grid *grid, const double origin[AXES],
                       double direction[AXES][AXES])
{
    if (fabs(direction[X][X] * direction[Y][X] + direction[X][Y] * direction[Y][Y]) > ROUNDING)
        return false;
    for (int64_t i = 0; i < CORNERS * grid_cells(grid); i++) {
        int at[AXES], corner = (int)(i % CORNERS);
        double point[AXES];
        grid_position(grid, i / CORNERS, at);
        corner_point(shape, at, corner, point);
        for (int a = 0; a < AXES; a++) {
            double off = -grid->face[a][at[a] + (corner >> a & 1)];
            for (int b = 0; b < AXES; b++)
                off += (point[b] - origin[b]) * direction[a][b];
            if (!(fabs(off) < ROUNDING * grid_width(grid, a, at[a])))
                return false;
        }
    }
    return true;
}

/* A slice with no active cell gets the mean of all. */
static void take_mean_sizes(const Shape *shape, const bool *active, Grid *grid)
{
    double *count[AXES], total[AXES] = {0}, cells = 0, top = 0, tops = 0;
    for (int a = 0; a < AXES; a++) {
        count[a] = allocate(grid->n[a], sizeof(double));
        memset(grid->face[a], 0, (grid->n[a] + 1) * sizeof(double));
    }
    int64_t columns = (int64_t)grid->n[X] * grid->n[Y];
    bool *covered = allocate(columns, sizeof *covered);
    for (GlobalCell cell = 0; cell < grid_cells(grid); cell++) {
        if (!active[cell])
            continue;
        int at[AXES];
        double span[AXES][AXES];
        grid_position(grid, cell, at);
        shape_spans(shape, at, span);
        for (int a = 0; a < AXES; a++) {
            grid->face[a][at[a] + 1] += length(span[a]);
            total[a] += length(span[a]);
            count[a][at[a]]++;
        }
        cells++;
        if (!covered[cell % columns]) {
            covered[cell % columns] = true;
            top += shape_side_depth(shape, at, 0);
            tops++;
        }
    }
    grid->face[Z][0] = top / tops;
    for (int a = 0; a < AXES; a++) {
        for (int i = 0; i < grid->n[a]; i++) {
            double *next = &grid->face[a][i + 1];
            double width = count[a][i] > 0 ? *next / count[a][i] : total[a] / cells;
            *next = next[-1] + greater(width, 1e-6);
        }
        free(count[a]);
    }
    free(covered);
}

Grid shape_grid(const Shape *shape, const bool *active, bool *in_place)
{
    Grid grid = grid_uniform(shape->n, (double[]){1, 1, 1});
    double origin[AXES], direction[AXES][AXES];
    measure_edges(shape, &grid, origin, direction);
    grid.corner_point = direction[Z][Z] <= 0 || !fits_boxes(shape, &grid, origin, direction);
    *in_place = !grid.corner_point;
    for (int a = X; a <= Y; a++)
        *in_place &= direction[a][a] > 0 && fabs(direction[a][1 - a]) < ROUNDING;
    if (grid.corner_point)
        take_mean_sizes(shape, active, &grid);
    for (int a = *in_place ? X : Z; a < AXES && !grid.corner_point; a++)
        for (int i = 0; i <= grid.n[a]; i++)
            grid.face[a][i] += origin[a];
    return grid;
}
