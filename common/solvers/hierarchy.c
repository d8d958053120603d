#include "solvers/hierarchy.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"

#include <math.h>
#include <stdlib.h>

enum { DIRECT_ROWS = 64, SPARE = 64 };

/* Coarse levels fill with small entries. For the smoother, those below this share of both diagonals
 * are lumped onto the diagonals, which keeps the row sums and so the smooth modes. */
static const double SMALL_ENTRY = 0.005;

typedef struct {
    Cycle cycle;
    int64_t allocated;
    Rows rows;                       /* of the level that comes next */
    double *scale;                   /* of the last level, with its ghosts */
    InterpolationRow *interpolation; /* to the last level, likewise */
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

/* Takes the small ones out of a row's entries, and returns where it then ends. */
static inline int lump_small(Entry *entry, int first, int end, int row, double share,
                             const double *diagonals, double *lumped)
{
    int kept = first;
    double own = 0;
    for (int k = first; k < end; k++) {
        Entry next = entry[kept] = entry[k];
        double value = next.value * diagonals[row];
        bool small = fabs(value) < share * lesser(diagonals[row], diagonals[next.column]);
        own += small * value;
        lumped[next.column] += small * value;
        kept += !small;
    }
    lumped[row] += own;
    return kept;
}

/* Sets the diagonal, and a level's lower triangle with each row divided by that. What the small
 * entries add to the diagonal goes into `lumped`. */
static void take_lower(MultigridLevel *level, const Rows *rows, double share, double *diagonals,
                       double *lumped)
{
    int64_t room = 0;
    for (int i = 0; i < rows->count; i++)
        room += rows->length[i] + 2 * GROUP;
    int *start = level->lower.start = allocate(rows->count + (int64_t)1, sizeof(int));
    Entry *entry = allocate_unset(room, sizeof *entry);
    const int *column = rows->column;
    const double *value = rows->value;
    for (int i = 0, end = 0; i < rows->count; i++) {
        double inverse = 1 / (diagonals[i] = *value);
        for (int k = 1; k < rows->length[i]; k++) {
            entry[end] = (Entry){column[k], (float)(value[k] * inverse)};
            end += column[k] < i;
        }
        if (share > 0)
            end = lump_small(entry, start[i], end, i, share, diagonals, lumped);
        start[i + 1] = end = pad_row(entry, end, rows->count);
        column += rows->length[i];
        value += rows->length[i];
    }
    level->lower.entry = duplicate(entry, start[rows->count], sizeof *entry);
    free(entry);
}

/* Gives the level a unit diagonal, and returns the scale that does it. */
static double *take_smoother(MultigridLevel *level, const Rows *rows, double share)
{
    double *diagonal = allocate(rows->count, sizeof *diagonal);
    double *scale = allocate(rows->count + level->halo.ghosts + SPARE, sizeof *scale);
    take_lower(level, rows, share, diagonal, scale);
    for (int i = 0; i < rows->count; i++) {
        scale[i] = 1 / sqrt(greater(diagonal[i] + scale[i], 0.25 * diagonal[i]));
        for (int k = level->lower.start[i]; k < level->lower.start[i + 1]; k++) {
            Entry *entry = &level->lower.entry[k];
            entry->value = (float)(entry->value * (diagonal[i] * scale[i] * scale[entry->column]));
        }
    }
    free(diagonal);
    halo_fetch(&level->halo, scale, sizeof *scale);
    return scale;
}

/* The ranks sweep at the same time, which converges only if each diagonal outweighs its border. */
static void take_border(MultigridLevel *level, const Rows *rows, const double *scale)
{
    Triplet *next = level->border.triplet = allocate(level->border.count, sizeof *next);
    level->damping = allocate(rows->count, sizeof(float));
    for (int i = 0, k = 0; i < rows->count && level->border.count > 0; i++) {
        float weight = 0;
        for (int end = k + rows->length[i]; k < end; k++) {
            int j = rows->column[k];
            if (j < rows->count)
                continue;
            *next = (Triplet){i, {j, (float)(rows->value[k] * (scale[i] * scale[j]))}};
            weight += 0.5F * fabsf(next++->entry.value);
        }
        level->damping[i] = weight > 1.0F / 3 ? weight : 0;
    }
}

static void take_interpolation(MultigridLevel *level, const InterpolationRow *weights,
                               const double *scale, const double *scale_below)
{
    const Halo *halo = &level->halo_below;
    double *below = allocate(halo->own + halo->ghosts, sizeof *below);
    for (int i = 0; i < halo->own; i++)
        below[i] = scale_below[i];
    halo_fetch(halo, below, sizeof *below);
    int64_t count = 0;
    for (int i = 0; i < level->rows; i++)
        for (int k = 0; k < MOST_WEIGHTS; k++)
            count += weights[i].weight[k] != 0;
    Triplet *next = allocate_unset(count + 1, sizeof *next);
    level->from_below = (Triplets){next, count};
    for (int i = 0; i < level->rows; i++) {
        double inverse = 1 / scale[i];
        for (int k = 0; k < MOST_WEIGHTS; k++) {
            int j = weights[i].column[k];
            *next = (Triplet){i, {j, (float)(weights[i].weight[k] * inverse * below[j])}};
            next += weights[i].weight[k] != 0;
        }
    }
    free(below);
}

static MultigridLevel *add_level(Builder *builder)
{
    Cycle *cycle = &builder->cycle;
    Rows *rows = &builder->rows;
    cycle->levels =
        reserve(cycle->levels, &builder->allocated, cycle->count + 1, sizeof(MultigridLevel));
    MultigridLevel *level = &cycle->levels[cycle->count++],
                   *above = cycle->count > 1 ? level - 1 : NULL;
    *level = (MultigridLevel){.rows = rows->count};
    level->border.count = find_halo(rows, &level->halo);
    double *scale = take_smoother(level, rows, above ? SMALL_ENTRY : 0);
    take_border(level, rows, scale);
    int64_t length =
        rows->count + level->halo.ghosts + (above ? above->halo_below.ghosts : 0) + SPARE;
    level->right = allocate(3 * length, sizeof(double));
    level->x = level->right + length;
    level->work = level->x + length;
    if (above)
        take_interpolation(above, builder->interpolation, builder->scale, scale);
    else
        cycle->scale = duplicate(scale, rows->count, sizeof *scale);
    free(builder->interpolation);
    free(builder->scale);
    builder->scale = scale;
    return level;
}

/* The interpolation of a level's rows and ghosts. The nodes keep their places at the end of rank
 * 0. */
static InterpolationRow *interpolation_for(const MultigridLevel *level, const Interpolation *chosen,
                                           int nodes, Halo *below)
{
    int own_nodes = team_rank() == 0 ? nodes : 0, cells = level->rows - own_nodes;
    int first_node = chosen->count;
    int64_t count = level->rows + level->halo.ghosts;
    team_broadcast(&first_node, sizeof first_node);
    *below = (Halo){.first = chosen->first + nodes - own_nodes, .own = chosen->count + own_nodes};
    InterpolationRow *interpolation = allocate_unset(count, sizeof *interpolation);
    for (int i = 0; i < cells; i++) {
        interpolation[i] = chosen->weights[i];
        for (int k = 0; k < MOST_WEIGHTS; k++)
            interpolation[i].column[k] += interpolation[i].column[k] >= first_node ? nodes : 0;
    }
    for (int n = 0; n < own_nodes; n++)
        interpolation[cells + n] =
            (InterpolationRow){{first_node + n, first_node + n, first_node + n}, {1}};
    halo_fetch(&level->halo, interpolation, sizeof *interpolation);

    for (int64_t i = 0; i < count && team_size() > 1; i++)
        for (int k = 0; k < MOST_WEIGHTS; k++)
            if (!halo_owns(below, interpolation[i].column[k]))
                halo_add(below, interpolation[i].column[k]);
    halo_plan(below);
    for (int64_t i = 0; i < count && team_size() > 1; i++)
        for (int k = 0; k < MOST_WEIGHTS; k++)
            interpolation[i].column[k] = halo_place(below, interpolation[i].column[k]);
    return interpolation;
}

static void descend(Builder *builder, const Coarsening *coarsening, int nodes)
{
    for (int l = 0; l < coarsening->count; l++) {
        MultigridLevel *level = add_level(builder);
        builder->interpolation =
            interpolation_for(level, &coarsening->level[l], nodes, &level->halo_below);
        Rows below = galerkin_product(&builder->rows, &level->halo, builder->interpolation,
                                      &level->halo_below);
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

Cycle hierarchy_build(Rows *rows, int nodes, const Coarsening *kept, RowKind kind)
{
    Builder builder = {.rows = *rows};
    descend(&builder, kept, nodes);
    Coarsening rest = boomer_coarsen(&builder.rows, kind, DIRECT_ROWS);
    descend(&builder, &rest, 0);
    coarsening_free(&rest);

    const MultigridLevel *last = add_level(&builder);
    int64_t count = team_total(last->rows);
    if (count <= DIRECT_ROWS)
        builder.cycle.inverse = invert(&builder.rows, &last->halo, builder.scale, count);
    rows_free(&builder.rows);
    free(builder.scale);
    return builder.cycle;
}
