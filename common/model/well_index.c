/* A source in one cell of an endless uniform grid raises that cell's mean pressure by the integral,
 * over all wave numbers, of the scheme's response. The exact solution has the same pressure at one
 * distance: the equivalent radius. For TPFA that is Peaceman's formula. For SWIPG the integral is
 * taken here, so it holds for any cell shape, tensor, order and penalty.
 *
 * Distances are measured in the metric of the inverse permeability, where the flow is radial. */
#include "model/well_index.h"

#include "base/memory.h"
#include "base/team.h"
#include "model/penetration.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

enum { MODES = 3, UNKNOWNS = MODES * MODES };

static const double EULER_GAMMA = 0.5772156649015329;

/* What the integral depends on: c = K_ab / (h_a h_b), scaled to a determinant of 1. */
typedef struct {
    double xx, yy, xy, penalty, order;
} Shape;

/* The scheme along one axis for one wave number, as forms in [test mode][trial mode]. */
typedef struct {
    double complex stiffness[MODES][MODES];
    double complex slope[MODES][MODES]; /* (du, v) */
    double complex jump[MODES][MODES];  /* [u] {v} */
} Symbol;

static Symbol symbol_of(double wave, double penalty)
{
    const double stiffness[MODES] = {0, 4, 12}, end_slope[MODES] = {0, 2, 6};
    double complex shift = cexp(I * wave), jump[MODES], mean[MODES], flux[MODES];
    for (int p = 0; p < MODES; p++) {
        double parity = p % 2 ? -1 : 1;
        jump[p] = 1 - parity * shift;
        mean[p] = (1 + parity * shift) / 2;
        flux[p] = end_slope[p] * jump[p] / 2;
    }
    Symbol symbol;
    for (int q = 0; q < MODES; q++)
        for (int p = 0; p < MODES; p++) {
            symbol.stiffness[q][p] = (p == q ? stiffness[p] : 0) - conj(flux[q]) * jump[p] +
                                     conj(jump[q]) * (penalty * jump[p] - flux[p]);
            symbol.slope[q][p] = p == q + 1 ? 2 : 0;
            symbol.jump[q][p] = conj(mean[q]) * jump[p];
        }
    return symbol;
}

/* The form (d_x u, d_y v) with its face terms. */
static double complex mixed_term(const Symbol *x, const Symbol *y, const int q[2], const int p[2])
{
    return (x->slope[q[X]][p[X]] - x->jump[q[X]][p[X]]) * conj(y->slope[p[Y]][q[Y]]) -
           x->slope[q[X]][p[X]] * conj(y->jump[p[Y]][q[Y]]);
}

/* The Schur complement of the scheme on the cell mean, for one wave vector. */
static double resistance(const Shape *shape, double wave_x, double wave_y)
{
    Symbol x = symbol_of(wave_x, shape->penalty), y = symbol_of(wave_y, shape->penalty);
    int modes = (int)shape->order + 1, n = modes * modes;
    double complex a[UNKNOWNS][UNKNOWNS] = {{0}};
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            int q[2] = {i % modes, i / modes}, p[2] = {j % modes, j / modes};
            a[i][j] = shape->xy * (mixed_term(&x, &y, q, p) + conj(mixed_term(&x, &y, p, q)));
            if (q[Y] == p[Y])
                a[i][j] += shape->xx * x.stiffness[q[X]][p[X]] / (2 * q[Y] + 1);
            if (q[X] == p[X])
                a[i][j] += shape->yy * y.stiffness[q[Y]][p[Y]] / (2 * q[X] + 1);
        }
    for (int k = n - 1; k > 0; k--)
        for (int i = 0; i < k; i++)
            for (int j = 0; j < k; j++)
                a[i][j] -= a[i][k] * a[k][j] / creal(a[k][k]);
    return creal(a[0][0]);
}

/* ln r = ln 2 - gamma - the mean over all directions of ln R + integral (k^2 / resistance - 1)
 * dk/k, where the ray ends at k = R on the border of the grid's wave numbers. */
static double log_radius(const Shape *shape)
{
    enum { ANGLES = 96 };
    const double nearest = 0.02, spacing = 0.25, gauss = 0.5 / sqrt(3);
    double root = sqrt(shape->xx), sum = 0;
    for (int i = 0; i < ANGLES; i++) {
        double angle = M_PI * (i + 0.5) / ANGLES;
        double dy = root * sin(angle), dx = cos(angle) / root - shape->xy / shape->xx * dy;
        double top = log(M_PI / fmax(fabs(dx), fabs(dy)));
        double bottom = log(nearest / sqrt(fmax(shape->xx, shape->yy)));
        int panels = (int)ceil((top - bottom) / (2 * spacing));
        double width = (top - bottom) / panels;
        sum += top;
        for (int j = 0; j < 2 * panels; j++) {
            int panel = j / 2;
            double k = exp(bottom + width * (panel + 0.5 + (j % 2 ? gauss : -gauss)));
            sum += 0.5 * width * (k * k / resistance(shape, k * dx, k * dy) - 1);
        }
    }
    return log(2) - EULER_GAMMA - sum / ANGLES;
}

static double to_forty_bits(double value)
{
    int exponent;
    double fraction = frexp(value, &exponent);
    return ldexp(round(fraction * 0x1p40), exponent - 40);
}

/* The perforations of a well mostly share one shape but for rounding, so the last result is kept.
 * Shapes are rounded, not compared loosely, so that no result depends on the calls before it. */
static double swipg_radius(Shape shape)
{
    static Shape last;
    static double radius;
    shape.xx = to_forty_bits(shape.xx);
    shape.yy = to_forty_bits(shape.yy);
    shape.xy = to_forty_bits(shape.xy);
    if (shape.xx != last.xx || shape.yy != last.yy || shape.xy != last.xy ||
        shape.penalty != last.penalty || shape.order != last.order) {
        last = shape;
        radius = exp(log_radius(&shape));
    }
    return radius;
}

static Stratum stratum_at(const State *state, const Well *well, const int at[AXES], int order)
{
    const Model *model = &state->model;
    const Grid *grid = &model->grid;
    Cell cell = domain_cell(&state->domain, at);
    double kx = state->permeability[X][X][cell], ky = state->permeability[Y][Y][cell];
    double kxy = order > 0 && state->permeability[X][Y] ? state->permeability[X][Y][cell] : 0;
    double k = sqrt(kx * ky - kxy * kxy);
    Stratum stratum = {.height = grid_width(grid, Z, at[Z]),
                       .horizontal = k,
                       .vertical = state->permeability[Z][Z][cell]};
    if (k == 0 || !completion_is_open(&model->completions[well->first + at[Z]]))
        return stratum;
    double hx = grid_width(grid, X, at[X]), hy = grid_width(grid, Y, at[Y]);
    Shape shape = {kx / k * hy / hx, ky / k * hx / hy, kxy / k, penalty_factor(model, order),
                   order};

    /* With an inert x or y there is no radial flow to match, and Peaceman's formula stands in. */
    double radius = exp(-EULER_GAMMA) / 4 * sqrt(shape.xx + shape.yy);
    if (order > 0 && grid_is_active(grid, X) && grid_is_active(grid, Y))
        radius = swipg_radius(shape);
    if (!isfinite(radius))
        fail("%s: the pressure system is not positive definite; raise method.penalty", model->name);

    /* In this metric the wellbore is an ellipse, which acts as a circle of its mean radius. */
    double bore = well->radius / sqrt(hx * hy) * 0.5 * sqrt((kx + ky) / k + 2);
    double resistance_to_flow = log(radius / bore) + well->skin;
    if (resistance_to_flow <= 0)
        fail("%s: well %s is too wide for cell (%d, %d, %d): its radius x exp(-skin) must be "
             "below %.3g m",
             model->name, well->name, at[X] + 1, at[Y] + 1, at[Z] + 1,
             well->radius * radius / bore);
    stratum.index = 2 * M_PI * k * stratum.height / resistance_to_flow;
    stratum.radius = radius * sqrt(hx * hy);
    return stratum;
}

void well_indices(const State *state, const Well *well, int order, double *indices)
{
    const Grid *grid = &state->model.grid;
    Stratum *strata = allocate(grid->n[Z], sizeof *strata);
    for (int at[AXES] = {well->column[X], well->column[Y], 0}; at[Z] < grid->n[Z]; at[Z]++)
        if (domain_owns(&state->domain, at))
            strata[at[Z]] = stratum_at(state, well, at, order);
    team_sum(&strata->height, grid->n[Z] * (int64_t)(sizeof *strata / sizeof(double)));
    if (order > 0 && grid_dimension(grid) == AXES)
        penetration_correct(strata, grid->n[Z]);
    for (int k = 0; k < grid->n[Z]; k++)
        indices[k] = strata[k].index;
    free(strata);
}
