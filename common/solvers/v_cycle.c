#include "solvers/v_cycle.h"

#include "base/team.h"

#include <stdlib.h>
#include <string.h>

/* y += sign x the matrix times x */
static inline void add_product(Triplets matrix, double sign, const double *x, double *y)
{
    for (const Triplet *t = matrix.triplet; t < matrix.triplet + matrix.count; t++)
        y[t->row] += sign * t->entry.value * x[t->entry.column];
}

static void subtract_border(const MultigridLevel *level, double *y)
{
    halo_fetch(&level->halo, level->x, sizeof(double));
    add_product(level->border, -1, level->x, y);
}

static inline double row_times(const Sparse *matrix, int row, const double *x)
{
    double sum = 0;
    const Entry *end = matrix->entry + matrix->start[row + 1];
    for (const Entry *e = matrix->entry + matrix->start[row]; e < end; e += GROUP)
        sum += (e[0].value * x[e[0].column] + e[1].value * x[e[1].column]) +
               (e[2].value * x[e[2].column] + e[3].value * x[e[3].column]);
    return sum;
}

static inline void add_row(const Sparse *matrix, int row, double factor, double *y)
{
    const Entry *end = matrix->entry + matrix->start[row + 1];
    for (const Entry *e = matrix->entry + matrix->start[row]; e < end; e += GROUP)
        for (int k = 0; k < GROUP; k++)
            y[e[k].column] += e[k].value * factor;
}

/* Sweeps forward from x = 0, and leaves the residual in `work`. All that remains of it is the
 * upper triangle's part, which is each row of the lower one used a second time. */
static void sweep_down(const MultigridLevel *level)
{
    for (int i = 0; i < level->rows; i++) {
        double left = level->right[i] - row_times(&level->lower, i, level->x);
        double x = level->x[i] = level->damping[i] == 0 ? left : left / (1.0 + level->damping[i]);
        level->work[i] = left - x;
        add_row(&level->lower, i, -x, level->work);
    }
    subtract_border(level, level->work);
}

/* Sweeps backward, and uses up the right-hand side. */
static void sweep_up(const MultigridLevel *level)
{
    subtract_border(level, level->right);
    for (int i = level->rows - 1; i >= 0; i--) {
        double x = level->right[i] - row_times(&level->lower, i, level->x);
        if (level->damping[i] != 0)
            x = level->x[i] + (x - level->x[i]) / (1.0 + level->damping[i]);
        level->x[i] = x;
        add_row(&level->lower, i, -x, level->right);
    }
}

static void solve_directly(const Cycle *cycle, const MultigridLevel *level)
{
    int64_t count = level->rows;
    double *right = team_gather(level->right, &count, sizeof *right);
    for (int64_t i = 0; i < level->rows; i++) {
        level->x[i] = 0;
        for (int64_t j = 0; j < count; j++)
            level->x[i] += cycle->inverse[(level->halo.first + i) * count + j] * right[j];
    }
    free(right);
}

static void restrict_residual(const MultigridLevel *level, double *restrict right)
{
    memset(right, 0, (size_t)(level->halo_below.own + level->halo_below.ghosts) * sizeof *right);
    const Triplet *end = level->from_below.triplet + level->from_below.count;
    for (const Triplet *t = level->from_below.triplet; t < end; t++)
        right[t->entry.column] += t->entry.value * level->work[t->row];
    halo_return(&level->halo_below, right);
}

static void interpolate(const MultigridLevel *level, double *below)
{
    halo_fetch(&level->halo_below, below, sizeof *below);
    add_product(level->from_below, 1, below, level->x);
}

static void descend(const Cycle *cycle, const MultigridLevel *level)
{
    const MultigridLevel *below = level + 1;
    bool last = below == cycle->levels + cycle->count;
    if (last && cycle->inverse) {
        solve_directly(cycle, level);
        return;
    }
    sweep_down(level);
    if (!last) {
        restrict_residual(level, below->right);
        descend(cycle, below);
        interpolate(level, below->x);
    }
    sweep_up(level);
}

void cycle_apply(const Cycle *cycle)
{
    descend(cycle, cycle->levels);
}

void cycle_free(Cycle *cycle)
{
    for (MultigridLevel *level = cycle->levels; level < cycle->levels + cycle->count; level++) {
        free(level->lower.start);
        free(level->lower.entry);
        free(level->from_below.triplet);
        free(level->border.triplet);
        halo_free(&level->halo);
        halo_free(&level->halo_below);
        free(level->damping);
        free(level->right);
    }
    free(cycle->levels);
    free(cycle->scale);
    free(cycle->inverse);
}
