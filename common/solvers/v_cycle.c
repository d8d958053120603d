#include "solvers/v_cycle.h"

#include "base/team.h"

#include <stdlib.h>
#include <string.h>

/* y -= the border times x */
static void subtract_border(const Tier *tier, double *y)
{
    halo_fetch(&tier->halo, tier->x, sizeof(double));
    for (const Crossing *c = tier->border; c < tier->border + tier->border_count; c++)
        y[c->row] -= c->entry.value * tier->x[c->entry.column];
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
static void sweep_down(const Tier *tier)
{
    for (int i = 0; i < tier->rows; i++) {
        double left = tier->right[i] - row_times(&tier->lower, i, tier->x);
        double x = tier->x[i] = tier->damping[i] == 0 ? left : left / (1.0 + tier->damping[i]);
        tier->work[i] = left - x;
        add_row(&tier->lower, i, -x, tier->work);
    }
    subtract_border(tier, tier->work);
}

/* Sweeps backward, and uses up the right-hand side. */
static void sweep_up(const Tier *tier)
{
    subtract_border(tier, tier->right);
    for (int i = tier->rows - 1; i >= 0; i--) {
        double x = tier->right[i] - row_times(&tier->lower, i, tier->x);
        if (tier->damping[i] != 0)
            x = tier->x[i] + (x - tier->x[i]) / (1.0 + tier->damping[i]);
        tier->x[i] = x;
        add_row(&tier->lower, i, -x, tier->right);
    }
}

static void solve_directly(const Cycle *cycle, const Tier *tier)
{
    int64_t count = tier->rows;
    double *right = team_gather(tier->right, &count, sizeof *right);
    for (int64_t i = 0; i < tier->rows; i++) {
        tier->x[i] = 0;
        for (int64_t j = 0; j < count; j++)
            tier->x[i] += cycle->inverse[(tier->halo.first + i) * count + j] * right[j];
    }
    free(right);
}

static void restrict_residual(const Tier *tier, double *restrict right)
{
    memset(right, 0, (size_t)(tier->halo_below.own + tier->halo_below.ghosts) * sizeof *right);
    for (int i = 0; i < tier->rows; i++)
        for (int k = 0; k < SOURCES; k++)
            right[tier->from_below[i].column[k]] += tier->from_below[i].weight[k] * tier->work[i];
    halo_return(&tier->halo_below, right);
}

static void interpolate(const Tier *tier, double *below)
{
    halo_fetch(&tier->halo_below, below, sizeof *below);
    for (int i = 0; i < tier->rows; i++) {
        double sum = tier->x[i];
        for (int k = 0; k < SOURCES; k++)
            sum += tier->from_below[i].weight[k] * below[tier->from_below[i].column[k]];
        tier->x[i] = sum;
    }
}

static void descend(const Cycle *cycle, const Tier *tier)
{
    const Tier *below = tier + 1;
    bool last = below == cycle->tiers + cycle->count;
    if (last && cycle->inverse) {
        solve_directly(cycle, tier);
        return;
    }
    sweep_down(tier);
    if (!last) {
        restrict_residual(tier, below->right);
        descend(cycle, below);
        interpolate(tier, below->x);
    }
    sweep_up(tier);
}

void cycle_apply(const Cycle *cycle)
{
    descend(cycle, cycle->tiers);
}

void cycle_free(Cycle *cycle)
{
    for (Tier *tier = cycle->tiers; tier < cycle->tiers + cycle->count; tier++) {
        free(tier->lower.start);
        free(tier->lower.entry);
        free(tier->from_below);
        free(tier->border);
        halo_free(&tier->halo);
        halo_free(&tier->halo_below);
        free(tier->damping);
        free(tier->right);
    }
    free(cycle->tiers);
    free(cycle->scale);
    free(cycle->inverse);
}
