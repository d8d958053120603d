#include "solvers/hierarchy.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "solvers/galerkin.h"

#include <math.h>
#include <stdlib.h>

enum { DIRECT_ROWS = 40, SPARE = 64 };

/* Coarse levels fill with small entries. The smoother has those below this share of both diagonals
 * on the diagonals, which keeps the row sums and so the smooth modes. */
static const double SMALL_ENTRY = 0.005;

typedef struct {
    Cycle cycle;
    int64_t capacity;
    Rows rows;     /* of the level that comes next */
    double *scale; /* of the last tier, with its ghosts */
} Builder;

/* Turns the columns from numbers into places. Returns how many entries are ghosts'. */
static int64_t find_halo(Rows *rows, Halo *halo)
{
    int64_t entries = 0;
    *halo = (Halo){.first = rows->first, .own = rows->count};
    for (int i = 0; i < rows->count && team_size() > 1; i++)
        entries += rows->length[i];
    for (int64_t k = 0; k < entries; k++)
        if (!halo_owns(halo, rows->column[k]))
            halo_add(halo, rows->column[k]);
    int64_t crossings = halo->ghosts;
    halo_plan(halo);
    for (int64_t k = 0; k < entries; k++)
        rows->column[k] = halo_place(halo, rows->column[k]);
    return crossings;
}

/* Zero entries point at spare places after the vector, a different one each, so that adding them
 * makes no row wait for another. */
static int pad_row(Entry *entry, int end, int columns)
{
    for (; end % GROUP != 0; end++)
        entry[end] = (Entry){columns + end % SPARE, 0};
    return end;
}

/* Sets the diagonal, and a tier's lower triangle with each row divided by that. What the small
 * entries add to the diagonal goes into `lumped`. */
static void take_lower(Tier *tier, const Rows *rows, double share, double *diagonals,
                       double *lumped)
{
    int64_t room = 0;
    for (int i = 0; i < rows->count; i++)
        room += rows->length[i] + 2 * GROUP;
    int *start = tier->lower.start = allocate(rows->count + (int64_t)1, sizeof(int));
    Entry *entry = reserve(NULL, &(int64_t){0}, room, sizeof *entry);
    const int *column = rows->column;
    const double *value = rows->value;
    for (int i = 0, end = 0; i < rows->count; i++) {
        double diagonal = diagonals[i] = *value, own = 0;
        for (int k = 1; k < rows->length[i]; k++) {
            int j = column[k] < i ? column[k] : i;
            bool small = fabs(value[k]) < share * lesser(diagonal, diagonals[j]), lower = j < i;
            double moved = (small & lower) ? value[k] : 0;
            entry[end] = (Entry){j, (float)(value[k] / diagonal)};
            end += lower & !small;
            own += moved;
            lumped[j] += moved;
        }
        lumped[i] += own;
        start[i + 1] = end = pad_row(entry, end, rows->count);
        column += rows->length[i];
        value += rows->length[i];
    }
    tier->lower.entry = duplicate(entry, start[rows->count], sizeof *entry);
    free(entry);
}

/* Gives the tier a unit diagonal, and returns the scale that does it. */
static double *take_smoother(Tier *tier, const Rows *rows, double share)
{
    double *diagonal = allocate(rows->count, sizeof *diagonal);
    double *scale = allocate(rows->count + tier->halo.ghosts + SPARE, sizeof *scale);
    take_lower(tier, rows, share, diagonal, scale);
    for (int i = 0; i < rows->count; i++) {
        scale[i] = 1 / sqrt(greater(diagonal[i] + scale[i], 0.25 * diagonal[i]));
        for (int k = tier->lower.start[i]; k < tier->lower.start[i + 1]; k++) {
            Entry *entry = &tier->lower.entry[k];
            entry->value = (float)(entry->value * (diagonal[i] * scale[i] * scale[entry->column]));
        }
    }
    free(diagonal);
    halo_fetch(&tier->halo, scale, sizeof *scale);
    return scale;
}

/* The ranks sweep at the same time, which converges only if each diagonal outweighs its border. */
static void take_border(Tier *tier, const Rows *rows, const double *scale)
{
    Crossing *next = tier->border = allocate(tier->border_count, sizeof *next);
    tier->damping = allocate(rows->count, sizeof(float));
    for (int i = 0, k = 0; i < rows->count && tier->border_count > 0; i++) {
        float weight = 0;
        for (int end = k + rows->length[i]; k < end; k++) {
            int j = rows->column[k];
            if (j < rows->count)
                continue;
            *next = (Crossing){i, {j, (float)(rows->value[k] * (scale[i] * scale[j]))}};
            weight += 0.5F * fabsf(next++->entry.value);
        }
        tier->damping[i] = weight > 1.0F / 3 ? weight : 0;
    }
}

static void scale_interpolation(Tier *tier, const double *scale, const double *scale_below)
{
    const Halo *halo = &tier->halo_below;
    double *below = allocate(halo->own + halo->ghosts, sizeof *below);
    for (int i = 0; i < halo->own; i++)
        below[i] = scale_below[i];
    halo_fetch(halo, below, sizeof *below);
    for (int i = 0; i < tier->rows; i++) {
        Recipe *recipe = &tier->from_below[i];
        double inverse = 1 / scale[i];
        for (int k = 0; k < SOURCES; k++)
            recipe->weight[k] = (float)(recipe->weight[k] * inverse * below[recipe->column[k]]);
    }
    free(below);
}

static Tier *add_tier(Builder *builder)
{
    Cycle *cycle = &builder->cycle;
    Rows *rows = &builder->rows;
    cycle->tiers = reserve(cycle->tiers, &builder->capacity, cycle->count + 1, sizeof(Tier));
    Tier *tier = &cycle->tiers[cycle->count++], *above = cycle->count > 1 ? tier - 1 : NULL;
    *tier = (Tier){.rows = rows->count};
    tier->border_count = find_halo(rows, &tier->halo);
    double *scale = take_smoother(tier, rows, above ? SMALL_ENTRY : 0);
    take_border(tier, rows, scale);
    int64_t length =
        rows->count + tier->halo.ghosts + (above ? above->halo_below.ghosts : 0) + SPARE;
    tier->right = allocate(3 * length, sizeof(double));
    tier->x = tier->right + length;
    tier->work = tier->x + length;
    if (above)
        scale_interpolation(above, builder->scale, scale);
    else
        cycle->scale = duplicate(scale, rows->count, sizeof *scale);
    free(builder->scale);
    builder->scale = scale;
    return tier;
}

/* The recipes of a tier's rows and ghosts. The nodes keep their places at the end of rank 0. */
static Recipe *recipes_for(const Tier *tier, const Interpolation *level, int nodes, Halo *below)
{
    int own_nodes = team_rank() == 0 ? nodes : 0, cells = tier->rows - own_nodes;
    int first_node = level->count;
    int64_t count = tier->rows + tier->halo.ghosts;
    team_broadcast(&first_node, sizeof first_node);
    *below = (Halo){.first = level->first + nodes - own_nodes, .own = level->count + own_nodes};
    Recipe *recipes = allocate(count, sizeof *recipes);
    for (int i = 0; i < cells; i++) {
        recipes[i] = level->recipe[i];
        for (int k = 0; k < SOURCES; k++)
            recipes[i].column[k] += recipes[i].column[k] >= first_node ? nodes : 0;
    }
    for (int n = 0; n < own_nodes; n++)
        recipes[cells + n] = (Recipe){{first_node + n, first_node + n, first_node + n}, {1}};
    halo_fetch(&tier->halo, recipes, sizeof *recipes);

    for (int64_t i = 0; i < count && team_size() > 1; i++)
        for (int k = 0; k < SOURCES; k++)
            if (!halo_owns(below, recipes[i].column[k]))
                halo_add(below, recipes[i].column[k]);
    halo_plan(below);
    for (int64_t i = 0; i < count && team_size() > 1; i++)
        for (int k = 0; k < SOURCES; k++)
            recipes[i].column[k] = halo_place(below, recipes[i].column[k]);
    return recipes;
}

static void descend(Builder *builder, const Coarsening *coarsening, int nodes)
{
    for (int l = 0; l < coarsening->count; l++) {
        Tier *tier = add_tier(builder);
        tier->from_below = recipes_for(tier, &coarsening->level[l], nodes, &tier->halo_below);
        Rows below =
            galerkin_product(&builder->rows, &tier->halo, tier->from_below, &tier->halo_below);
        rows_free(&builder->rows);
        builder->rows = below;
    }
}

/* Gauss-Jordan in place, from the rows, whose double precision a nearly singular matrix needs. A
 * direction that rounding has left no stiffness is dropped. */
static double *invert(const Rows *rows, const Halo *halo, const double *scale, int64_t n)
{
    double *a = allocate(n * n, sizeof *a);
    for (int i = 0, k = 0; i < rows->count; i++)
        for (int end = k + rows->length[i]; k < end; k++)
            a[(rows->first + i) * n + halo_number(halo, rows->column[k])] =
                rows->value[k] * (scale[i] * scale[rows->column[k]]);
    team_sum(a, n * n);
    for (int64_t k = 0; k < n; k++) {
        double inverse = a[k * n + k] > 1e-15 ? 1 / a[k * n + k] : 0;
        a[k * n + k] = 1;
        for (int64_t j = 0; j < n; j++)
            a[k * n + j] *= inverse;
        for (int64_t i = 0; i < n; i++) {
            double factor = i == k ? 0 : a[i * n + k];
            a[i * n + k] -= factor;
            for (int64_t j = 0; j < n; j++)
                a[i * n + j] -= factor * a[k * n + j];
        }
    }
    return a;
}

Cycle tiers_build(Rows *rows, int nodes, const Coarsening *kept, bool dominant)
{
    Builder builder = {.rows = *rows};
    descend(&builder, kept, nodes);
    Coarsening rest = boomer_coarsen(&builder.rows, dominant, DIRECT_ROWS);
    descend(&builder, &rest, 0);
    coarsening_free(&rest);

    const Tier *last = add_tier(&builder);
    int64_t count = team_total(last->rows);
    if (count <= DIRECT_ROWS)
        builder.cycle.inverse = invert(&builder.rows, &last->halo, builder.scale, count);
    rows_free(&builder.rows);
    free(builder.scale);
    return builder.cycle;
}
