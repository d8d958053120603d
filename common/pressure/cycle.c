#include "pressure/cycle.h"

#include "base/team.h"

#include <stdlib.h>
#include <string.h>

void border_fetch(const Border *border, const double *vector)
{
    for (int64_t i = 0; i < border->shared_count; i++)
        border->outgoing[i] = vector[border->shared[i]];
    team_swap(border->outgoing, border->sent, border->ghost, border->received, sizeof(double));
}

/* y += factor B x */
static void border_multiply(const Border *border, double factor, const double *x, double *y)
{
    border_fetch(border, x);
    for (int k = 0; k < border->count; k++)
        y[border->row[k]] +=
            factor * border->entry[k].value * border->ghost[border->entry[k].column];
}

/* y += B^T x */
static void border_multiply_transposed(const Border *border, const double *x, double *y)
{
    memset(border->ghost, 0, border->ghosts * sizeof(double));
    for (int k = 0; k < border->count; k++)
        border->ghost[border->entry[k].column] += border->entry[k].value * x[border->row[k]];
    team_swap(border->ghost, border->received, border->outgoing, border->sent, sizeof(double));
    for (int64_t i = 0; i < border->shared_count; i++)
        y[border->shared[i]] += border->outgoing[i];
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
    border_multiply(&tier->border, -1, tier->x, tier->work);
}

/* Sweeps backward, and uses up the right-hand side. */
static void sweep_up(const Tier *tier)
{
    border_multiply(&tier->border, -1, tier->x, tier->right);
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
            tier->x[i] += cycle->inverse[(cycle->last_first + i) * count + j] * right[j];
    }
    free(right);
}

static void descend(const Cycle *cycle, const Tier *tier)
{
    const Tier *below = tier + 1 < cycle->tiers + cycle->count ? tier + 1 : NULL;
    if (!below && cycle->inverse) {
        solve_directly(cycle, tier);
        return;
    }
    sweep_down(tier);
    if (below) {
        memset(below->right, 0, below->rows * sizeof(double));
        for (int i = 0; i < tier->rows; i++)
            add_row(&tier->from_below, i, tier->work[i], below->right);
        border_multiply_transposed(&tier->border_below, tier->work, below->right);
        descend(cycle, below);
        for (int i = 0; i < tier->rows; i++)
            tier->x[i] += row_times(&tier->from_below, i, below->x);
        border_multiply(&tier->border_below, 1, below->x, tier->x);
    }
    sweep_up(tier);
}

void cycle_apply(const Cycle *cycle, double *vector)
{
    const Tier *top = cycle->tiers;
    for (int i = 0; i < top->rows; i++)
        top->right[i] = cycle->scale[i] * vector[i];
    descend(cycle, top);
    for (int i = 0; i < top->rows; i++)
        vector[i] = cycle->scale[i] * top->x[i];
}

static void border_free(Border *border)
{
    free(border->row);
    free(border->entry);
    free(border->shared);
    free(border->sent);
    free(border->received);
    free(border->outgoing);
    free(border->ghost);
}

void cycle_free(Cycle *cycle)
{
    for (Tier *tier = cycle->tiers; tier < cycle->tiers + cycle->count; tier++) {
        free(tier->lower.start);
        free(tier->lower.entry);
        free(tier->from_below.start);
        free(tier->from_below.entry);
        border_free(&tier->border);
        border_free(&tier->border_below);
        free(tier->damping);
        free(tier->right);
    }
    free(cycle->tiers);
    free(cycle->scale);
    free(cycle->inverse);
}
