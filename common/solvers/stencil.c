#include "solvers/stencil.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void stencil_free(Stencil *stencil)
{
    free(stencil->diagonal);
    connection_values_free(stencil->coupling);
}

VECTORISED void stencil_apply(const Stencil *stencil, const double *restrict x,
                              double *restrict result)
{
    enum { BLOCK = 1024 };
    const Domain *domain = stencil->domain;
    for (int64_t first = domain->first; first < domain->end; first += BLOCK) {
        int64_t end = fewer(first + BLOCK, domain->end);
        for (int64_t c = first; c < end; c++)
            result[c] = stencil->diagonal[c] * x[c];
        for (int a = 0; a < AXES; a++) {
            const double *coupling = stencil->coupling[a];
            int64_t s = domain->stride[a];
            for (int64_t c = first; coupling && c < end; c++)
                result[c] -= coupling[c] * x[c - s] + coupling[c + s] * x[c + s];
        }
    }
    for (int i = 0; stencil->coupling[NNC] && i < domain->nnc_count; i++) {
        const Cell *cell = domain->nncs[i].cell;
        result[cell[0]] -= stencil->coupling[NNC][i] * x[cell[1]];
        result[cell[1]] -= stencil->coupling[NNC][i] * x[cell[0]];
    }
}

/* Line solves leave the couplings along the other axes. Where those make up a share r of the
 * diagonal that the line's own leave over, the condition number is about (1 + r) / (1 - r). */
int stencil_line_axis(const Stencil *stencil)
{
    const double hard_share = 0.9, tolerated_cells = 0.02;
    const Domain *domain = stencil->domain;
    double cost[AXES] = {0}, hard[AXES] = {0}, cells = 0;
    for (Cell c = domain->first; c < domain->end; c += 7) { /* a sample is enough */
        double along[AXES] = {0}, sum = 0;
        for (int a = 0; a < AXES && stencil->diagonal[c] > 0; a++) {
            const double *coupling = stencil->coupling[a];
            along[a] = coupling ? fabs(coupling[c]) + fabs(coupling[c + domain->stride[a]]) : 0;
            sum += along[a];
        }
        cells += sum > 0;
        for (int a = 0; a < AXES && sum > 0; a++) {
            double left = sum - along[a], room = stencil->diagonal[c] - along[a];
            double share = left == 0 ? 0 : left < room ? left / room : 1;
            cost[a] += 1 / (1.01 - share);
            hard[a] += share > hard_share;
        }
    }
    team_sum(cost, AXES);
    team_sum(hard, AXES);
    team_sum(&cells, 1);
    int best = -1;
    for (int a = AXES - 1; a >= 0; a--) {
        bool will_do = hard[a] <= tolerated_cells * cells;
        if (stencil->coupling[a] && will_do && (best < 0 || cost[a] < cost[best]))
            best = a;
    }
    return best;
}

LineSolver line_solver_create(const Stencil *stencil, int axis)
{
    const Domain *domain = stencil->domain;
    LineSolver solver = {.domain = domain,
                         .axis = axis,
                         .lower = allocate(domain->size, sizeof(float)),
                         .inverse = domain_fields(domain, 1),
                         .definite = true};
    const double *coupling = stencil->coupling[axis];
    for (Cell c = domain->first; c < domain->end; c++) {
        if (stencil->diagonal[c] == 0)
            continue;
        double lower = coupling[c] * solver.inverse[c - domain->stride[axis]];
        double pivot = stencil->diagonal[c] - lower * coupling[c];
        solver.definite = solver.definite && pivot > 0;
        solver.lower[c] = (float)lower;
        solver.inverse[c] = 1 / pivot;
    }
    return solver;
}

void line_solver_free(LineSolver *solver)
{
    free(solver->lower);
    free(solver->inverse);
}

/* The compiler checks at run time that the stride is long enough to vectorise across lines. */
VECTORISED void line_solver_apply(const LineSolver *solver, const double *right, double *x)
{
    const Domain *domain = solver->domain;
    const float *lower = solver->lower;
    const double *inverse = solver->inverse;
    int64_t s = domain->stride[solver->axis], first = domain->first, end = domain->end;
    memset(x, 0, first * sizeof *x);
    memset(x + end, 0, (domain->size - end) * sizeof *x);
    for (int64_t row = first; row < end; row += s)
        for (int64_t c = row, stop = fewer(row + s, end); c < stop; c++)
            x[c] = right[c] + lower[c] * x[c - s];
    for (int64_t row = end; row > first; row -= s)
        for (int64_t c = row - fewer(s, row - first); c < row; c++)
            x[c] = inverse[c] * x[c] + lower[c + s] * x[c + s];
}
