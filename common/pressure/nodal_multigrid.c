#include "pressure/nodal_multigrid.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/stopwatch.h"
#include "base/team.h"
#include "pressure/swipg.h"
#include "solvers/hierarchy.h"
#include "solvers/petsc.h"
#include "wells/well_index.h"

#include <float.h>
#include <math.h>
#include <petscsys.h>
#include <stdlib.h>
#include <string.h>

/* The block preconditioner has a condition number of about the penalty over 1 - r, where r is
 * C_ab / sqrt(C_aa C_bb). This one pays where that passes a bound in a share of the cells. The
 * bound is that for four nodes, and rises steeply with their number, as the matrix does. */
static const double WORST_CONDITION = 20, SHARE_OF_CELLS = 0.1;

bool nodal_is_needed(const Scheme *scheme)
{
    if (scheme_is_diagonal(scheme))
        return false;
    double bound = WORST_CONDITION * pow(scheme->basis.count / 4.0, 4);
    double penalty = penalty_factor(&scheme->state->model, scheme->basis.order);
    int64_t counts[2] = {0};
    for (Walk w = walk_cells(scheme->domain); walk_next(&w);) {
        double *const(*c)[AXES] = scheme->conductance, squares = 0;
        for (int a = 0, b = 1; a < AXES; a++, b = (a + 1) % AXES)
            if (c[a][b] && c[a][b][w.cell] != 0)
                squares = greater(squares, c[a][b][w.cell] * c[a][b][w.cell] /
                                               (c[a][a][w.cell] * c[b][b][w.cell]));
        counts[0] += scheme->state->porosity[w.cell] > 0;
        counts[1] += squares > 0 && penalty > bound * (1 - sqrt(squares));
    }
    team_sum_counts(counts, 2);
    PetscBool needed =
        (double)counts[1] > SHARE_OF_CELLS * (double)counts[0] ? PETSC_TRUE : PETSC_FALSE;
    petsc(PetscOptionsGetBool(NULL, NULL, "-outer_nodal", &needed, NULL));
    return needed;
}

static void set_transform(const Basis *basis, double modes[MOST_MODES][MOST_MODES])
{
    static const double along[2][3][3] = {
        {{0.5, 0.5}, {-0.5, 0.5}},
        {{1. / 6, 2. / 3, 1. / 6}, {-0.5, 0, 0.5}, {1. / 3, -2. / 3, 1. / 3}}};
    for (int m = 0; m < basis->count; m++)
        for (int n = 0; n < basis->count; n++) {
            modes[m][n] = 1;
            for (int a = 0; a < AXES; a++)
                modes[m][n] *=
                    basis->step[a]
                        ? along[basis->order - 1][basis->degree[m][a]][basis->degree[n][a]]
                        : 1;
        }
}

/* A cell and its neighbours across the faces, who all have different colours. */
typedef struct {
    int count, step[AXES];
    int offset[1 + 2 * AXES]; /* in a field, to the cell whose colour is so much higher */
} Star;

static Star star_of(const Domain *domain)
{
    Star star = {.count = 1 + 2 * grid_dimension(domain->grid)};
    for (int a = 0, step = 0; a < AXES; a++)
        if (grid_is_active(domain->grid, a)) {
            star.step[a] = ++step;
            star.offset[step] = domain->stride[a];
            star.offset[star.count - step] = -domain->stride[a];
        }
    return star;
}

static int colour_of(const Star *star, const int at[AXES])
{
    return (int)(((int64_t)star->step[X] * at[X] + (int64_t)star->step[Y] * at[Y] +
                  (int64_t)star->step[Z] * at[Z]) %
                 star->count);
}

/* Finds the entries by applying the operator to one node of all cells of one colour at a time. They
 * come as [active cell][its node][place in the star][that cell's node], in a new array. */
static double *probe(const Scheme *scheme, const Star *star, double modes[MOST_MODES][MOST_MODES],
                     int64_t cells)
{
    const Domain *domain = scheme->domain;
    const double *porosity = scheme->state->porosity;
    int64_t n = scheme->basis.count, size = domain->size;
    double *entries = allocate(cells * n * star->count * n, sizeof *entries);
    double *u = domain_fields(domain, 2 * (int)n), *result = u + n * size;
    Scheme faces = *scheme;
    faces.bypass_count = 0;
    for (int k = 0; k < star->count * n; k++) {
        int colour = k / (int)n, node = k % (int)n;
        for (Walk w = walk_cells(domain); walk_next(&w);)
            for (int64_t m = 0; m < n; m++)
                u[m * size + w.cell] = colour_of(star, w.at) == colour ? modes[m][node] : 0;
        domain_exchange(domain, u, (int)n);
        swipg_apply(&faces, u, result);
        double *row = entries;
        for (Walk w = walk_cells(domain); walk_next(&w);) {
            int place = (colour - colour_of(star, w.at) + star->count) % star->count;
            for (int i = 0; i < n && porosity[w.cell] > 0; i++, row += star->count * n)
                for (int64_t m = 0; m < n; m++)
                    row[place * n + node] += modes[m][i] * result[m * size + w.cell];
        }
    }
    free(u);
    return entries;
}

/* What acts on the means alone, as the rows of one field. */
static Rows rows_of_means(const Scheme *scheme, const double *on_means,
                          const WellCoupling *couplings, int64_t coupling_count, int wells)
{
    const Domain *domain = scheme->domain;
    Stencil stencil = {
        domain, scheme->state->porosity, duplicate(on_means, domain->size, sizeof(double)), {0}};
    domain_connection_values(domain, stencil.coupling);
    for (const Bypass *b = scheme->bypasses; b < scheme->bypasses + scheme->bypass_count; b++) {
        stencil.coupling[b->family][b->place] = b->conductance;
        stencil.diagonal[b->cell[0]] += b->conductance;
        stencil.diagonal[b->cell[1]] += b->conductance;
    }
    for (Cell c = 0; c < domain->size; c++) /* a 0 would be taken as 1 */
        stencil.diagonal[c] = greater(stencil.diagonal[c], DBL_MIN);
    Rows rows = rows_create(&stencil, couplings, coupling_count, wells);
    stencil_free(&stencil);
    return rows;
}

/* The terms on the means are lumped: each joins like nodes, by their shares of the mean. */
Rows nodal_rows(const Scheme *scheme, const double *on_means, const WellCoupling *couplings,
                int64_t coupling_count, int wells)
{
    const double rounding = 1e-12;
    const Domain *domain = scheme->domain;
    int n = scheme->basis.count;
    double modes[MOST_MODES][MOST_MODES];
    set_transform(&scheme->basis, modes);
    Rows means = rows_of_means(scheme, on_means, couplings, coupling_count, wells);
    Star star = star_of(domain);
    int64_t cells = means.count - (team_rank() == 0 ? wells : 0), room = cells * star.count * n,
            entries = 0;
    for (int i = 0; i < means.count; i++)
        room += means.length[i];
    narrow(n * team_total(means.count), "rows of a matrix");
    room = narrow(n * room, "matrix entries on one rank");
    Rows rows = {n * means.count, n * means.first, allocate((int64_t)n * means.count, sizeof(int)),
                 allocate(room, sizeof(int)), allocate(room, sizeof(double))};
    double *probed = probe(scheme, &star, modes, cells),
           *number = rows_numbers(domain, scheme->state->porosity, means.first);
    Walk w = walk_cells(domain);
    for (int r = 0, first = 0; r < means.count; first += means.length[r++]) {
        while (r < cells && walk_next(&w) && scheme->state->porosity[w.cell] == 0)
            continue;
        for (int i = 0, row = r * n; i < n; i++, row++) {
            double *diagonal = rows.value + entries;
            for (int k = first; k < first + means.length[r]; k++)
                entries = rows_merge(&rows, entries, row, means.column[k] * n + i,
                                     modes[0][i] * means.value[k]);
            const double *own = probed + (int64_t)row * star.count * n;
            for (int k = 0; r < cells && k < star.count * n; k++)
                if (fabs(own[k]) > rounding * fabs(own[i]))
                    entries =
                        rows_merge(&rows, entries, row,
                                   (int)number[w.cell + star.offset[k / n]] * n + k % n, own[k]);
            *diagonal = fabs(*diagonal) <= DBL_MIN ? 1 : *diagonal;
        }
    }
    free(number);
    free(probed);
    rows_free(&means);
    return rows;
}

NodalMultigrid *nodal_create(HierarchyCache *cache, const Scheme *scheme, const double *on_means,
                             const WellCoupling *couplings, int64_t coupling_count)
{
    const char *phase = stopwatch_switch("multigrid-set-up");
    int wells = scheme->state->model.well_count;
    Rows rows = nodal_rows(scheme, on_means, couplings, coupling_count, wells);
    int64_t negative = 0;
    for (int i = 0, k = 0; i < rows.count; k += rows.length[i++])
        negative += rows.value[k] < 0;
    NodalMultigrid *multigrid = NULL;
    if (team_total(negative) == 0) {
        multigrid = allocate(1, sizeof *multigrid);
        *multigrid = (NodalMultigrid){.domain = scheme->domain,
                                      .porosity = scheme->state->porosity,
                                      .count = scheme->basis.count,
                                      .wells = team_rank() == 0 ? wells : 0};
        set_transform(&scheme->basis, multigrid->modes);
        multigrid->cycle =
            hierarchy_build(&rows, wells * multigrid->count,
                            cached_coarsening(cache, scheme, ALL_NODES), ROWS_OF_NODES);
    } else {
        rows_free(&rows);
    }
    stopwatch_switch(phase);
    return multigrid;
}

void nodal_free(NodalMultigrid *multigrid)
{
    if (multigrid)
        cycle_free(&multigrid->cycle);
    free(multigrid);
}

void nodal_apply(const NodalMultigrid *multigrid, const double *right, double *x, int all_wells)
{
    const char *phase = stopwatch_switch("multigrid-cycles");
    const Domain *domain = multigrid->domain;
    const Cycle *cycle = &multigrid->cycle;
    int64_t n = multigrid->count, size = domain->size, row = 0;
    for (Walk w = walk_cells(domain); walk_next(&w);)
        for (int i = 0; i < n && multigrid->porosity[w.cell] > 0; i++, row++) {
            double sum = 0;
            for (int64_t m = 0; m < n; m++)
                sum += multigrid->modes[m][i] * right[m * size + w.cell];
            cycle->levels->right[row] = cycle->scale[row] * sum;
        }
    for (int64_t i = 0; i < multigrid->wells * n; i++, row++)
        cycle->levels->right[row] =
            cycle->scale[row] * multigrid->modes[0][i % n] * right[n * size + i / n];

    cycle_apply(cycle);

    memset(x, 0, (size_t)(n * size + all_wells) * sizeof *x);
    row = 0;
    for (Walk w = walk_cells(domain); walk_next(&w);)
        for (int i = 0; i < n && multigrid->porosity[w.cell] > 0; i++, row++)
            for (int64_t m = 0; m < n; m++)
                x[m * size + w.cell] +=
                    multigrid->modes[m][i] * (cycle->scale[row] * cycle->levels->x[row]);
    for (int64_t i = 0; i < multigrid->wells * n; i++, row++)
        x[n * size + i / n] +=
            multigrid->modes[0][i % n] * cycle->scale[row] * cycle->levels->x[row];
    stopwatch_switch(phase);
}
