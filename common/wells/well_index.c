/* A source in one cell of an endless uniform grid raises that cell's mean pressure by the integral,
 * over all wave numbers, of the scheme's response. The exact solution has the same pressure at one
 * distance: the equivalent radius. For TPFA that is Peaceman's formula. For SWIPG the integral is
 * taken here, so it holds for any cell shape, tensor, order and penalty.
 *
 * Distances are measured in the metric of the inverse permeability, where the flow is radial. */
#include "wells/well_index.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"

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

/* Perforations mostly share their shapes but for rounding, so results are kept. Shapes are rounded,
 * not compared loosely, so that no result depends on the calls before it. */
static double swipg_radius(Shape shape)
{
    enum { KEPT = 4096 };
    static struct {
        Shape shape;
        double radius;
    } kept[KEPT];
    shape.xx = to_forty_bits(shape.xx);
    shape.yy = to_forty_bits(shape.yy);
    shape.xy = to_forty_bits(shape.xy);
    const double key[] = {shape.xx, shape.yy, shape.xy};
    uint64_t slot = hash_bytes(HASH_OF_NOTHING, key, sizeof key) % KEPT;
    const Shape *last = &kept[slot].shape;
    if (shape.xx != last->xx || shape.yy != last->yy || shape.xy != last->xy ||
        shape.penalty != last->penalty || shape.order != last->order) {
        kept[slot].shape = shape;
        kept[slot].radius = exp(log_radius(&shape));
    }
    return kept[slot].radius;
}

/* With r the tensor scaled to a unit diagonal, the fluxes at a cell's faces hold at most `most`
 * times its energy. The penalty must outweigh that. Order 2 has three times the traces of order 1.
 */
double penalty_in_cube(const State *state, Cell cell, int order)
{
    const double margin = 1.1, steps = 8;
    double *const(*c)[AXES] = state->cube_tensor, r[AXES], squares = 0, most = 1;
    for (int a = 0; a < AXES; a++) {
        int p = (a + 1) % AXES, q = (a + 2) % AXES;
        r[a] =
            c[p][q] && c[p][q][cell] != 0 ? c[p][q][cell] / sqrt(c[p][p][cell] * c[q][q][cell]) : 0;
        squares += r[a] * r[a];
    }
    double determinant = 1 + 2 * r[X] * r[Y] * r[Z] - squares;
    for (int a = 0; a < AXES; a++) {
        double explained = 1 - determinant / (1 - r[a] * r[a]); /* of axis a by the two others */
        most = greater(most, 1 + greater(fabs(r[a]) + 3 * explained, 3 * (squares - r[a] * r[a])));
    }
    return greater(penalty_factor(&state->model, order),
                   ceil(margin * most * (2 * order - 1) * steps) / steps);
}

/* No two corner-point cells are quite alike, so their aspect and their skew are rounded to steps
 * that move the radius by about a thousandth. */
static void take_cube_shape(const State *state, Cell cell, int a, int b, Shape *shape)
{
    const double steps = 64;
    double xx = state->cube_tensor[a][a][cell], yy = state->cube_tensor[b][b][cell];
    if (!(xx > 0 && yy > 0))
        return;
    double skew = state->cube_tensor[a][b] ? state->cube_tensor[a][b][cell] / sqrt(xx * yy) : 0;
    double aspect = exp(round(0.5 * log(xx / yy) * steps) / steps),
           angle = round(atanh(skew) * steps) / steps;
    shape->penalty = penalty_in_cube(state, cell, (int)shape->order);
    shape->xx = aspect * cosh(angle);
    shape->yy = cosh(angle) / aspect;
    shape->xy = sinh(angle);
}

/* The flow to a bore along one axis of a box. */
typedef struct {
    double permeability;  /* the mean across the bore, m2 */
    double radius, plain; /* equivalent: of the scheme, and Peaceman's, m */
    double bore;          /* the well's own, m */
} Radial;

static Radial radial_flow(const State *state, const Well *well, const int at[AXES], int axis,
                          int order)
{
    const Model *model = &state->model;
    const Grid *grid = &model->grid;
    Cell cell = domain_cell(&state->domain, at);
    int a = axis == X ? Y : X, b = axis == Z ? Y : Z;
    double ka = state->permeability[a][a][cell], kb = state->permeability[b][b][cell];
    double kab = order > 0 && state->permeability[a][b] ? state->permeability[a][b][cell] : 0;
    double k = sqrt(ka * kb - kab * kab);
    if (k == 0)
        return (Radial){0};
    double ha = grid_width(grid, a, at[a]), hb = grid_width(grid, b, at[b]);
    Shape shape = {ka / k * hb / ha, kb / k * ha / hb, kab / k, penalty_factor(model, order),
                   order};

    if (state->whole_face && order > 0)
        take_cube_shape(state, cell, a, b, &shape);

    /* With an inert axis there is no radial flow to match, and Peaceman's formula stands in. */
    double plain = exp(-EULER_GAMMA) / 4 * sqrt(shape.xx + shape.yy);
    double radius = order > 0 && grid_is_active(grid, a) && grid_is_active(grid, b)
                        ? swipg_radius(shape)
                        : plain;
    if (!isfinite(radius))
        fail("%s: the pressure system is not positive definite; raise method.penalty", model->name);

    /* In this metric the wellbore is an ellipse, which acts as a circle of its mean radius. */
    return (Radial){k, radius * sqrt(ha * hb), plain * sqrt(ha * hb),
                    well->radius * 0.5 * sqrt((ka + kb) / k + 2)};
}

/* A given factor is taken to hold for Peaceman's radius. */
static double index_along(const State *state, const Well *well, const Completion *completion,
                          int axis, Radial flow, double factor)
{
    double kh = 2 * M_PI * flow.permeability * completion->length[axis];
    if (kh == 0 || factor == 0)
        return 0;
    double resistance_to_flow = isnan(factor) ? log(flow.radius / flow.bore) + well->skin
                                              : log(flow.radius / flow.plain) + kh / factor;
    const int *at = completion->at;
    if (resistance_to_flow <= 0)
        fail("%s: well %s is too wide for cell (%d, %d, %d): its radius x exp(-skin) must be "
             "below %.3g m",
             state->model.name, well->name, at[X] + 1, at[Y] + 1, at[Z] + 1,
             well->radius * flow.radius / flow.bore);
    return kh / resistance_to_flow;
}

/* That of an oblique bore is the root of the sum of the squares of its projections'. */
static double index_of(const State *state, const Well *well, const Completion *completion,
                       int order, double factor)
{
    if (factor == 0 || state->porosity[domain_cell(&state->domain, completion->at)] == 0)
        return 0;
    if (!isnan(factor) && (order == 0 || well_is_aquifer(well)))
        return factor;
    const double *length = completion->length;
    double index = 0, whole = hypot(hypot(length[X], length[Y]), length[Z]);
    for (int a = 0; a < AXES; a++)
        if (length[a] > 0)
            index = hypot(index, index_along(state, well, completion, a,
                                             radial_flow(state, well, completion->at, a, order),
                                             factor * length[a] / whole));
    return index;
}

static bool is_vertical(const Model *model, const Well *well)
{
    const Completion *first = model->completions + well->first;
    for (const Completion *c = first; c < first + well->count; c++)
        if (c->at[X] != first->at[X] || c->at[Y] != first->at[Y] || c->length[X] > 0 ||
            c->length[Y] > 0 || (c > first && c->at[Z] <= c[-1].at[Z]))
            return false;
    return well->count > 0 && !well_is_aquifer(well);
}

/* A corner-point cell's follows from its tensor, and from its permeability across the bore. */
static double height_of(const State *state, const int at[AXES], double permeability)
{
    Cell cell = domain_cell(&state->domain, at);
    if (!state->whole_face || permeability == 0)
        return grid_width(&state->model.grid, Z, at[Z]);
    double *const(*c)[AXES] = state->cube_tensor, xy = c[X][Y] ? c[X][Y][cell] : 0;
    return sqrt(c[X][X][cell] * c[Y][Y][cell] - xy * xy) / permeability;
}

static void correct_for_penetration(const State *state, const Well *well, int order,
                                    double *indices)
{
    const Grid *grid = &state->model.grid;
    const Completion *completions = state->model.completions + well->first;
    Stratum *strata = allocate(grid->n[Z], sizeof *strata);
    for (int at[AXES] = {completions->at[X], completions->at[Y], 0}; at[Z] < grid->n[Z]; at[Z]++)
        if (domain_owns(&state->domain, at)) {
            Radial flow = radial_flow(state, well, at, Z, 0);
            strata[at[Z]] =
                (Stratum){.height = height_of(state, at, flow.permeability),
                          .horizontal = flow.permeability,
                          .vertical = state->permeability[Z][Z][domain_cell(&state->domain, at)]};
        }
    for (int i = 0; i < well->count; i++)
        if (indices[i] > 0 && domain_owns(&state->domain, completions[i].at)) {
            Radial flow = radial_flow(state, well, completions[i].at, Z, order);
            Stratum *stratum = &strata[completions[i].at[Z]];
            *stratum = (Stratum){stratum->height, flow.permeability, stratum->vertical, indices[i],
                                 flow.radius};
        }
    team_sum(&strata->height, grid->n[Z] * (int64_t)(sizeof *strata / sizeof(double)));
    penetration_correct(strata, grid->n[Z]);
    for (int i = 0; i < well->count; i++)
        indices[i] = strata[completions[i].at[Z]].index;
    free(strata);
}

void well_indices(const State *state, const Well *well, int order, double *indices)
{
    const Model *model = &state->model;
    for (int i = 0; i < well->count; i++) {
        const Completion *completion = &model->completions[well->first + i];
        indices[i] = domain_owns(&state->domain, completion->at)
                         ? index_of(state, well, completion, order, indices[i])
                         : 0;
    }
    team_sum(indices, well->count);
    if (order > 0 && grid_dimension(&model->grid) == AXES && is_vertical(model, well))
        correct_for_penetration(state, well, order, indices);
}

NearField well_near_field(const State *state, const Completion *completion, int order, double index)
{
    const Well *well = &state->model.wells[completion->well];
    const double *length = completion->length;
    if (order == 0 || well_is_aquifer(well))
        return (NearField){0};
    int axis = Z;
    for (int a = 0; a < Z; a++)
        axis = length[a] > length[axis] ? a : axis;
    Radial flow = radial_flow(state, well, completion->at, axis, order);
    double whole = hypot(hypot(length[X], length[Y]), length[Z]);
    return (NearField){2 * M_PI * flow.permeability * whole / index,
                       M_PI * flow.radius * flow.radius /
                           grid_area(&state->model.grid, axis, completion->at)};
}
