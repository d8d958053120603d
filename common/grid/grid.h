/* A rectilinear grid. It always has three axes; one with a single cell is inert. z is depth. */
#ifndef GRID_GRID_H
#define GRID_GRID_H

#include <stdbool.h>
#include <stdint.h>

enum { AXES = 3, X = 0, Y = 1, Z = 2 };

/* The stated limits on a grid's size. */
#define MOST_CELLS_ON_AXIS 10000000
#define MOST_CELLS 2000000000

/* A cell's number in the whole grid, from 0, with x running fastest. */
typedef int64_t GlobalCell;

typedef struct {
    int n[AXES];
    double *face[AXES]; /* n + 1 rising positions, m; owned */
    bool corner_point; /* its cells are not boxes, so those faces only stand for their mean sizes */
} Grid;

/* "x", "y" and "z". */
extern const char *const axis_name[AXES];

/* A grid of equal cells that starts at the origin. */
Grid grid_uniform(const int n[AXES], const double size[AXES]);
void grid_free(Grid *grid);

/* The number of axes that are not inert. */
int grid_dimension(const Grid *grid);

static inline bool grid_is_active(const Grid *grid, int axis)
{
    return grid->n[axis] > 1;
}

static inline int64_t grid_cells(const Grid *grid)
{
    return (int64_t)grid->n[X] * grid->n[Y] * grid->n[Z];
}

static inline GlobalCell grid_index(const Grid *grid, const int at[AXES])
{
    return at[X] + (int64_t)grid->n[X] * (at[Y] + (int64_t)grid->n[Y] * at[Z]);
}

static inline void grid_position(const Grid *grid, GlobalCell cell, int at[AXES])
{
    int64_t row = cell / grid->n[X];
    at[X] = (int)(cell % grid->n[X]);
    at[Y] = (int)(row % grid->n[Y]);
    at[Z] = (int)(row / grid->n[Y]);
}

static inline double grid_width(const Grid *grid, int axis, int i)
{
    return grid->face[axis][i + 1] - grid->face[axis][i];
}

static inline double grid_centre(const Grid *grid, int axis, int i)
{
    return 0.5 * (grid->face[axis][i] + grid->face[axis][i + 1]);
}

/* The coordinate `along` of the centre of a cell's face on one side (0 low, 1 high) of an axis. */
static inline double grid_face_centre(const Grid *grid, const int at[AXES], int axis, int side,
                                      int along)
{
    return along == axis ? grid->face[axis][at[axis] + side] : grid_centre(grid, along, at[along]);
}

/* The area of a cell's faces across `axis`; at[axis] is not used. */
static inline double grid_area(const Grid *grid, int axis, const int at[AXES])
{
    int b = axis == X ? Y : X;
    int c = axis == Z ? Y : Z;
    return grid_width(grid, b, at[b]) * grid_width(grid, c, at[c]);
}

static inline double grid_volume(const Grid *grid, const int at[AXES])
{
    return grid_area(grid, Z, at) * grid_width(grid, Z, at[Z]);
}

#endif
