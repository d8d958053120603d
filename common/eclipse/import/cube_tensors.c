/* What SWIPG needs of a corner-point grid.
 *
 * With J its mean Jacobian, a cell is a unit cube that has the tensor det J J^-1 K J^-T. A deck's
 * permeabilities lie along the bedding and across it, so K is diagonal in the frame of the cell's
 * layer. That picture fails where cells do not meet side to side, and in a cell that has collapsed.
 * Such faces are not whole, and keep their two-point fluxes. */
#include "eclipse/import/reservoir.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>

/* Corners meet if they are closer than this share of the thinner cell. */
static const double MEETING = 1e-2;

/* A side has collapsed below this share of its cell's mean section, and a cell below this
 * determinant of its tensor with a unit diagonal. */
static const double LEAST_SIDE = 0.5, LEAST_DETERMINANT = 0.02;

static double dot(const double u[AXES], const double v[AXES])
{
    return u[X] * v[X] + u[Y] * v[Y] + u[Z] * v[Z];
}

static void cross(const double u[AXES], const double v[AXES], double product[AXES])
{
    for (int a = 0; a < AXES; a++)
        product[a] = u[(a + 1) % AXES] * v[(a + 2) % AXES] - u[(a + 2) % AXES] * v[(a + 1) % AXES];
}

/* The unit vector along a sum of two others. */
static void along(double a, const double u[AXES], double b, const double v[AXES], double unit[AXES])
{
    double sum[AXES] = {a * u[X] + b * v[X], a * u[Y] + b * v[Y], a * u[Z] + b * v[Z]};
    for (int i = 0; i < AXES; i++)
        unit[i] = sum[i] / sqrt(dot(sum, sum));
}

/* The axes at right angles that lie nearest to the layer's two, and then its normal. */
static void bedding_frame(double span[AXES][AXES], double frame[AXES][AXES])
{
    double x = 1 / sqrt(dot(span[X], span[X])), y = 1 / sqrt(dot(span[Y], span[Y])),
           diagonal[2][AXES];
    along(x, span[X], y, span[Y], diagonal[0]);
    along(x, span[X], -y, span[Y], diagonal[1]);
    along(1, diagonal[0], 1, diagonal[1], frame[X]);
    along(1, diagonal[0], -1, diagonal[1], frame[Y]);
    cross(frame[X], frame[Y], frame[Z]);
}

/* No fluid crosses an inert axis, so the slope along it follows from the others. */
static void eliminate_inert_axes(const Grid *grid, double tensor[AXES][AXES])
{
    for (int e = 0; e < AXES; e++) {
        int a = (e + 1) % AXES, b = (e + 2) % AXES;
        if (grid_is_active(grid, e) || tensor[e][e] == 0)
            continue;
        tensor[a][a] -= tensor[a][e] * tensor[a][e] / tensor[e][e];
        tensor[b][b] -= tensor[b][e] * tensor[b][e] / tensor[e][e];
        tensor[a][b] = tensor[b][a] = tensor[a][b] - tensor[a][e] * tensor[b][e] / tensor[e][e];
        tensor[a][e] = tensor[e][a] = tensor[b][e] = tensor[e][b] = 0;
    }
}

static bool is_sound(double tensor[AXES][AXES])
{
    double r[AXES], squares = 0;
    for (int a = 0; a < AXES; a++) {
        int b = (a + 1) % AXES;
        r[a] = tensor[a][b] == 0 ? 0 : tensor[a][b] / sqrt(tensor[a][a] * tensor[b][b]);
        squares += r[a] * r[a];
    }
    return 1 + 2 * r[X] * r[Y] * r[Z] - squares > LEAST_DETERMINANT;
}

/* Returns whether the cell has kept its shape. If not, it gets the tensor of a box with its spans.
 */
static bool tensor_of(const Reservoir *reservoir, GlobalCell cell, const int at[AXES],
                      double tensor[AXES][AXES])
{
    double span[AXES][AXES], section[AXES][AXES], frame[AXES][AXES];
    shape_spans(&reservoir->shape, at, span);
    bedding_frame(span, frame);
    for (int a = 0; a < AXES; a++)
        cross(span[(a + 1) % AXES], span[(a + 2) % AXES], section[a]);
    double volume = fabs(dot(span[X], section[X]));
    for (int i = 0; i < AXES * AXES; i++) {
        int a = i / AXES, b = i % AXES;
        tensor[a][b] = 0;
        for (int k = 0; k < AXES; k++)
            tensor[a][b] += reservoir->permeability[k][cell] * dot(section[a], frame[k]) *
                            dot(section[b], frame[k]) / volume;
    }
    eliminate_inert_axes(&reservoir->model.grid, tensor);
    bool sound = is_sound(tensor) && isfinite(tensor[X][X] + tensor[Y][Y] + tensor[Z][Z]);
    for (int i = 0; i < AXES * AXES && !sound; i++) {
        int a = i / AXES;
        double square = dot(span[a], span[a]);
        tensor[a][i % AXES] =
            a == i % AXES && square > 0 ? reservoir->permeability[a][cell] * volume / square : 0;
    }
    return sound;
}

static double mean_thickness(const Shape *shape, const int at[AXES])
{
    return shape_side_depth(shape, at, 1) - shape_side_depth(shape, at, 0);
}

/* Whether a cell's low side across an axis is the high side of the cell before it, and has not
 * collapsed. */
static bool is_whole(const Shape *shape, const int at[AXES], int axis)
{
    const int before[AXES] = {at[X] - (axis == X), at[Y] - (axis == Y), at[Z] - (axis == Z)};
    double own = mean_thickness(shape, at), other = mean_thickness(shape, before), height = 0;
    bool meets = true;
    for (int corner = 0; corner < CORNERS; corner++) {
        if (corner >> axis & 1)
            continue;
        double depth = shape_corner_depth(shape, at, corner);
        meets &= fabs(depth - shape_corner_depth(shape, before, corner | 1 << axis)) <=
                 MEETING * lesser(own, other);
        height += corner >> Z ? depth / 2 : -depth / 2;
    }
    return meets && (axis == Z || height >= LEAST_SIDE * greater(own, other));
}

void import_cube_tensors(Reservoir *reservoir)
{
    static const int components[][2] = {{X, X}, {Y, Y}, {Z, Z}, {X, Y}, {X, Z}, {Y, Z}};
    const Grid *grid = &reservoir->model.grid;
    int64_t cells = reservoir->cells;
    double *whole = reservoir->whole_transmissibility;
    if (!whole)
        return;
    reservoir->cube_tensor = allocate(COUNT_OF(components) * cells, sizeof(double));
    for (GlobalCell c = 0; c < cells; c++) {
        if (!reservoir->active[c])
            continue;
        int at[AXES];
        double tensor[AXES][AXES];
        grid_position(grid, c, at);
        bool sound = tensor_of(reservoir, c, at, tensor);
        for (int i = 0; i < COUNT_OF(components); i++)
            reservoir->cube_tensor[i * cells + c] = tensor[components[i][0]][components[i][1]];
        for (int64_t a = 0, stride = 1; a < AXES; stride *= grid->n[a++]) {
            if (!sound || (at[a] > 0 && !is_whole(&reservoir->shape, at, (int)a)))
                whole[a * cells + c] = 0;
            if (!sound && at[a] + 1 < grid->n[a])
                whole[a * cells + c + stride] = 0;
        }
    }
}
