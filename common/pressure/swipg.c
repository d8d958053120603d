/* Coefficients are 0 wherever there is no face, so every loop runs straight through the fields,
 * ghosts and all. It does so in blocks that stay in the cache. */
#include "pressure/swipg.h"

#include "base/numbers.h"

#include <string.h>

enum { BLOCK = 256 };

/* y += k w x */
VECTORISED static void add_product(double *restrict y, double k, const double *w, const double *x,
                                   int n)
{
    for (int i = 0; i < n; i++)
        y[i] += k * w[i] * x[i];
}

/* y += k x */
VECTORISED static void add_multiple(double *restrict y, double k, const double *x, int n)
{
    for (int i = 0; i < n; i++)
        y[i] += k * x[i];
}

/* y += low - parity high. The difference comes first, because it is small beside both. */
VECTORISED static void add_jump(double *restrict y, const double *low, double parity,
                                const double *high, int n)
{
    for (int i = 0; i < n; i++)
        y[i] += low[i] - parity * high[i];
}

/* A block of faces across one axis. */
typedef struct {
    int axis, n;
    Cell low, high;                /* the first face's two cells */
    const double *weight[AXES][2]; /* of D_b u on each side; null without C_ab */
    double skewed[AXES][2][BLOCK];
    double jump[MOST_MODES][BLOCK], flux[MOST_MODES][BLOCK];
} Faces;

/* Moves to the next block, or to the first if `n` is 0. Returns false after the last. */
static bool next_faces(const Scheme *scheme, Faces *faces)
{
    const Domain *domain = scheme->domain;
    int a = faces->axis;
    faces->high = faces->n ? faces->high + faces->n : domain->first;
    faces->low = faces->high - domain->stride[a];
    faces->n = (int)fewer(BLOCK, domain->end - faces->low);
    if (!scheme->penalty[a] || domain->cells == 0 || faces->n <= 0)
        return false;
    for (int side = 0; side < 2; side++) {
        const double *weight = (side ? scheme->above : scheme->below)[a] + faces->high;
        Cell cell = side ? faces->high : faces->low;
        for (int b = 0; b < AXES; b++) {
            const double *skew = scheme->conductance[a][b], *normal = scheme->conductance[a][a];
            faces->weight[b][side] = b == a ? weight : skew ? faces->skewed[b][side] : NULL;
            for (int i = 0; b != a && skew && i < faces->n; i++)
                faces->skewed[b][side][i] =
                    weight[i] == 0 ? 0 : weight[i] * skew[cell + i] / normal[cell + i];
        }
    }
    return true;
}

static void start_faces(Faces *faces, int axis)
{
    faces->axis = axis;
    faces->n = 0;
}

/* Sets the jump and the flux, and returns the face modes that have any. */
static ModeSet evaluate(const Scheme *scheme, const double *u, ModeSet from, bool gravity,
                        Faces *faces)
{
    const Basis *basis = &scheme->basis;
    int a = faces->axis, n = faces->n;
    ModeSet present = 0;
    for (int m = 0; m < basis->count; m++)
        if (basis->degree[m][a] == 0) {
            memset(faces->jump[m], 0, n * sizeof(double));
            memset(faces->flux[m], 0, n * sizeof(double));
        }
    for (int m = 0; m < basis->count; m++) {
        if (!mode_set_has(from, m))
            continue;
        const double *field = u + (int64_t)m * scheme->domain->size;
        const double *low = field + faces->low, *high = field + faces->high;
        present |= 1U << basis_on_face(basis, m, a);
        add_jump(faces->jump[basis_on_face(basis, m, a)], low, basis_parity(basis, m, a), high, n);
        for (int b = 0; b < AXES; b++) {
            if (!faces->weight[b][0] || basis->degree[m][b] == 0)
                continue;
            int d = m - basis->step[b], t = basis_on_face(basis, d, a);
            double k = -basis_derivative(basis, m, b);
            present |= 1U << t;
            add_product(faces->flux[t], k, faces->weight[b][0], low, n);
            add_product(faces->flux[t], k * basis_parity(basis, d, a), faces->weight[b][1], high,
                        n);
        }
    }
    if (gravity && scheme->by_connections)
        add_multiple(faces->jump[0], 1, scheme->excess[a] + faces->high, n);
    for (int t = 0; t < basis->count; t++)
        if (mode_set_has(present, t))
            add_product(faces->flux[t], 1, scheme->penalty[a] + faces->high, faces->jump[t], n);
    for (int b = 0; b < AXES && gravity; b++)
        if (faces->weight[b][0] && scheme->half_head[b]) {
            add_product(faces->flux[0], 1, faces->weight[b][0], scheme->half_head[b] + faces->low,
                        n);
            add_product(faces->flux[0], 1, faces->weight[b][1], scheme->half_head[b] + faces->high,
                        n);
        }
    return present;
}

/* The transpose of evaluate(): tests the flux with [v], and the jump with {K grad v}. */
static void test_faces(const Scheme *scheme, const Faces *faces, ModeSet present, double factor,
                       double *result, ModeSet to)
{
    const Basis *basis = &scheme->basis;
    int a = faces->axis, n = faces->n;
    for (int m = 0; m < basis->count; m++) {
        if (!mode_set_has(to, m))
            continue;
        double *field = result + (int64_t)m * scheme->domain->size;
        double *low = field + faces->low, *high = field + faces->high;
        int t = basis_on_face(basis, m, a);
        if (mode_set_has(present, t)) {
            double k = factor * basis->norm[t];
            add_multiple(low, k, faces->flux[t], n);
            add_multiple(high, -k * basis_parity(basis, m, a), faces->flux[t], n);
        }
        for (int b = 0; b < AXES; b++) {
            if (!faces->weight[b][0] || basis->degree[m][b] == 0)
                continue;
            int d = m - basis->step[b];
            t = basis_on_face(basis, d, a);
            if (!mode_set_has(present, t))
                continue;
            double k = -factor * basis->norm[t] * basis_derivative(basis, m, b);
            add_product(low, k, faces->weight[b][0], faces->jump[t], n);
            add_product(high, k * basis_parity(basis, d, a), faces->weight[b][1], faces->jump[t],
                        n);
        }
    }
}

/* The term 4 C_ab mean(D_a v (D_b u - half_head_b)) of every cell. */
static void add_cells(const Scheme *scheme, int a, int b, double factor, const double *u,
                      ModeSet from, bool gravity, double *result, ModeSet to)
{
    const Basis *basis = &scheme->basis;
    const double *conductance = scheme->conductance[a][b];
    int64_t size = scheme->domain->size;
    for (int d = 0; d < basis->count; d++) {
        if (basis->degree[d][a] == basis->order || basis->degree[d][b] == basis->order)
            continue;
        int test = d + basis->step[a], trial = d + basis->step[b];
        double k = 4 * factor * basis->norm[d] * basis_derivative(basis, test, a) *
                   basis_derivative(basis, trial, b);
        if (mode_set_has(to, test) && mode_set_has(from, trial))
            add_product(result + test * size, k, conductance, u + trial * size, (int)size);
        if (d == 0 && gravity && scheme->half_head[b])
            add_product(result + test * size, -k, conductance, scheme->half_head[b], (int)size);
    }
}

static void add_bypasses(const Scheme *scheme, double factor, const double *u, bool gravity,
                         double *result)
{
    for (const Bypass *b = scheme->bypasses; b < scheme->bypasses + scheme->bypass_count; b++) {
        double flux = factor * bypass_flux(b, u, gravity);
        result[b->cell[0]] += flux;
        result[b->cell[1]] -= flux;
    }
}

static void add_form(const Scheme *scheme, double factor, const double *u, ModeSet from,
                     bool gravity, double *result, ModeSet to)
{
    Faces faces;
    for (int a = 0; a < AXES; a++) {
        for (start_faces(&faces, a); next_faces(scheme, &faces);) {
            ModeSet present = evaluate(scheme, u, from, gravity, &faces);
            test_faces(scheme, &faces, present, factor, result, to);
        }
        for (int b = 0; b < AXES; b++)
            if (scheme->conductance[a][b])
                add_cells(scheme, a, b, factor, u, from, gravity, result, to);
    }
    if (mode_set_has(from, 0) && mode_set_has(to, 0))
        add_bypasses(scheme, factor, u, gravity, result);
}

void swipg_start_result(const Scheme *scheme, const Action *action, Cell first, int n)
{
    for (int m = 0; m < scheme->basis.count; m++) {
        int64_t place = (int64_t)m * scheme->domain->size + first;
        if (mode_set_has(action->to, m) && action->start)
            memcpy(action->result + place, action->start + place, n * sizeof(double));
        else if (mode_set_has(action->to, m))
            memset(action->result + place, 0, n * sizeof(double));
    }
}

void swipg_act(const Scheme *scheme, const Action *action)
{
    if (scheme->basis.order != 1 || !scheme_is_diagonal(scheme)) {
        swipg_start_result(scheme, action, 0, scheme->domain->size);
        add_form(scheme, action->factor, action->u, action->from, false, action->result,
                 action->to);
        return;
    }
    swipg_linear_act(scheme, action);
    if (mode_set_has(action->from & action->to, 0))
        add_bypasses(scheme, action->factor, action->u, false, action->result);
}

void swipg_residual(const Scheme *scheme, const double *u, double *result)
{
    const Basis *basis = &scheme->basis;
    int64_t size = scheme->domain->size;
    memset(result, 0, basis->count * size * sizeof *result);
    add_form(scheme, -1, u, ALL_MODES, true, result, ALL_MODES);
    if (scheme->state->source)
        add_multiple(result, 1, scheme->state->source, (int)size);
    for (int m = 1; scheme->state->source_modes && m < basis->count; m++)
        add_multiple(result + m * size, basis->norm[m],
                     scheme->state->source_modes + (m - 1) * size, (int)size);
    for (const BoundaryFace *face = scheme->faces; face < scheme->faces + scheme->face_count;
         face++)
        for (int p = 0; p <= basis->order && !face->boundary->fixes_pressure; p++) {
            int m = p * basis->step[face->axis];
            double value = face->side ? 1 : basis_parity(basis, m, face->axis);
            result[m * size + face->cell] -= value * face->boundary->outflow * face->area;
        }
}

void swipg_face_flux(const Scheme *scheme, const double *u, int axis, const int *modes, int count,
                     double *flux)
{
    ModeSet from = scheme_is_diagonal(scheme) ? 0 : ALL_MODES;
    for (int m = 0; m < scheme->basis.count; m++)
        for (int k = 0; k < count; k++)
            from |= (ModeSet)(basis_on_face(&scheme->basis, m, axis) == modes[k]) << m;
    Faces faces;
    for (start_faces(&faces, axis); next_faces(scheme, &faces);) {
        evaluate(scheme, u, from, true, &faces);
        for (int64_t k = 0; k < count; k++)
            memcpy(flux + k * scheme->domain->size + faces.high, faces.flux[modes[k]],
                   faces.n * sizeof *flux);
    }
    for (const BoundaryFace *face = scheme->faces; face < scheme->faces + scheme->face_count;
         face++)
        if (face->axis == axis && !face->boundary->fixes_pressure)
            flux[scheme_face(scheme, face)] =
                (face->side ? 1 : -1) * face->boundary->outflow * face->area;
}

void swipg_interior_flux(const Scheme *scheme, const double *u, int axis, double *flux)
{
    int size = scheme->domain->size;
    Faces faces;
    for (int b = 0; b < AXES; b++) {
        const double *conductance = scheme->conductance[axis][b];
        if (!conductance)
            continue;
        add_product(flux, -2, conductance, u + (int64_t)scheme->basis.step[b] * size, size);
        if (scheme->half_head[b])
            add_product(flux, 2, conductance, scheme->half_head[b], size);
        for (start_faces(&faces, b); next_faces(scheme, &faces);) {
            evaluate(scheme, u, ALL_MODES, true, &faces);
            add_product(flux + faces.low, 0.5, faces.weight[axis][0], faces.jump[0], faces.n);
            add_product(flux + faces.high, 0.5, faces.weight[axis][1], faces.jump[0], faces.n);
        }
    }
}
