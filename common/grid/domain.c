#include "grid/domain.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "grid/scatter.h"

#include <math.h>
#include <stdlib.h>

/* What the busiest rank pays for a cut: its cells, and more for each cell on a border. Borders
 * across thin cells cost most, because they sever the strongest couplings of the pressure. */
static double cost_of(const Grid *grid, const int boxes[AXES])
{
    double n[AXES], width[AXES], widest = 0;
    for (int a = 0; a < AXES; a++) {
        n[a] = ceil((double)grid->n[a] / boxes[a]);
        width[a] = (grid->face[a][grid->n[a]] - grid->face[a][0]) / grid->n[a];
        if (grid_is_active(grid, a))
            widest = fmax(widest, width[a]);
    }
    double cells = n[X] * n[Y] * n[Z];
    double cost = cells;
    for (int a = 0; a < AXES; a++) {
        double weight = fmin(widest / width[a], 8) * (a == X ? 2 : 1); /* x also cuts file rows */
        cost += 0.1 * weight * (boxes[a] - 1) / boxes[a] * cells / n[a];
    }
    return cost;
}

static void choose_boxes(const Grid *grid, int ranks, int best[AXES])
{
    double least = INFINITY;
    for (int x = 1; x <= ranks && x <= grid->n[X]; x++)
        for (int y = 1; x * y <= ranks && y <= grid->n[Y]; y++) {
            int z = ranks / (x * y);
            int boxes[AXES] = {x, y, z < grid->n[Z] ? z : grid->n[Z]};
            double cost = cost_of(grid, boxes);
            for (int a = 0; a < AXES && cost < least; a++)
                best[a] = boxes[a];
            least = fmin(least, cost);
        }
}

/* Every box gets at least one plane of cells. */
static void cut_axis(int n, const double *weight, int boxes, int *cut)
{
    double total = 0, passed = 0;
    for (int i = 0; weight && i < n; i++)
        total += weight[i];
    for (int p = 1, i = 0; p <= boxes; p++) {
        for (; weight && total > 0 && i < n - (boxes - p) &&
               (i <= cut[p - 1] || passed + weight[i] / 2 <= total * p / boxes);
             i++)
            passed += weight[i];
        cut[p] = total > 0 && p < boxes ? i : (int)((int64_t)n * p / boxes);
    }
}

Domain domain_create(const Grid *grid, double *const weight[AXES])
{
    Domain domain = {.grid = grid, .boxes = {1, 1, 1}};
    choose_boxes(grid, team_size(), domain.boxes);
    bool idle = team_rank() >= domain.boxes[X] * domain.boxes[Y] * domain.boxes[Z];
    int rank_stride = 1;
    int64_t size = 1;
    for (int a = 0; a < AXES; a++) {
        int boxes = domain.boxes[a];
        int *cut = domain.cut[a] = allocate(boxes + 1, sizeof(int));
        domain.box[a] = allocate(grid->n[a], sizeof(int));
        cut_axis(grid->n[a], weight ? weight[a] : NULL, boxes, cut);
        for (int p = 0; p < boxes; p++)
            for (int i = cut[p]; i < cut[p + 1]; i++)
                domain.box[a][i] = p;
        int own = team_rank() / rank_stride % boxes;
        domain.low[a] = idle ? 0 : cut[own];
        domain.n[a] = idle ? 0 : cut[own + 1] - cut[own];
        domain.neighbour[a][0] = idle || own == 0 ? -1 : team_rank() - rank_stride;
        domain.neighbour[a][1] = idle || own == boxes - 1 ? -1 : team_rank() + rank_stride;
        rank_stride *= boxes;
        domain.stride[a] = (int)size;
        domain.first += grid_is_active(grid, a) ? (int)size : 0;
        size *= grid_is_active(grid, a) ? domain.n[a] + 2 : 1;
        domain.size = domain.box_size = narrow(size, "cells on one rank");
    }
    domain.cells = domain.n[X] * domain.n[Y] * domain.n[Z];
    domain.end = idle ? domain.first : domain.size - domain.first;
    return domain;
}

void domain_connect(Domain *domain, const int (*pairs)[2], const int *sides, int count)
{
    if (count == 0)
        return;
    int64_t allocated[2] = {0};
    domain->all_nncs = count;
    for (int i = 0; i < count; i++) {
        int at[2][AXES];
        for (int end = 0; end < 2; end++)
            grid_position(domain->grid, pairs[i][end], at[end]);
        if (!domain_owns(domain, at[0]) && !domain_owns(domain, at[1]))
            continue;
        Nnc nnc = {.number = i, .side = sides ? sides[i] : -1};
        for (int end = 0; end < 2; end++)
            if (domain_owns(domain, at[end])) {
                nnc.cell[end] = domain_cell(domain, at[end]);
            } else {
                int far = domain->size - domain->box_size;
                domain->far = reserve(domain->far, &allocated[0], far + 1, sizeof(GlobalCell));
                domain->far[far] = pairs[i][end];
                nnc.cell[end] = domain->size++;
            }
        domain->nncs = reserve(domain->nncs, &allocated[1], domain->nnc_count + 1, sizeof nnc);
        domain->nncs[domain->nnc_count++] = nnc;
    }
    domain->far_scatter = duplicate(&(Scatter){.domain = domain}, 1, sizeof(Scatter));
    scatter_plan(domain->far_scatter, domain->far, domain->size - domain->box_size);
}

void domain_connection_values(const Domain *domain, double *values[FAMILIES])
{
    for (int a = 0; a < AXES; a++)
        values[a] = grid_is_active(domain->grid, a) ? domain_fields(domain, 1) : NULL;
    values[NNC] = allocate(domain->nnc_count, sizeof(double));
}

void connection_values_copy(const Domain *domain, double *const values[FAMILIES],
                            double *copy[FAMILIES])
{
    for (int family = 0; family < FAMILIES; family++)
        copy[family] = values[family] ? duplicate(values[family],
                                                  family == NNC ? domain->nnc_count : domain->size,
                                                  sizeof(double))
                                      : NULL;
}

void connection_values_free(double *values[FAMILIES])
{
    for (int family = 0; family < FAMILIES; family++) {
        free(values[family]);
        values[family] = NULL;
    }
}

void domain_add_gain(const Domain *domain, double *const flux[FAMILIES], double *gain)
{
    for (int a = 0; a < AXES; a++)
        for (Cell c = domain->first; flux[a] && c < domain->end; c++)
            gain[c] += flux[a][c] - flux[a][c + domain->stride[a]];
    for (int i = 0; i < domain->nnc_count; i++) {
        gain[domain->nncs[i].cell[0]] -= flux[NNC][i];
        gain[domain->nncs[i].cell[1]] += flux[NNC][i];
    }
}

void domain_free(Domain *domain)
{
    if (domain->far_scatter)
        scatter_free(domain->far_scatter);
    free(domain->far_scatter);
    free(domain->far);
    free(domain->nncs);
    for (int a = 0; a < AXES; a++) {
        free(domain->cut[a]);
        free(domain->box[a]);
    }
}

double *domain_fields(const Domain *domain, int count)
{
    return allocate((int64_t)count * domain->size, sizeof(double));
}

int domain_locate(const Domain *domain, const int at[AXES], Cell *cell)
{
    int rank = 0;
    Cell place = 0;
    for (int a = AXES - 1; a >= 0; a--) {
        int p = domain->box[a][at[a]];
        const int *cut = domain->cut[a] + p;
        rank = rank * domain->boxes[a] + p;
        if (grid_is_active(domain->grid, a))
            place = place * (cut[1] - cut[0] + 2) + at[a] - cut[0] + 1;
    }
    *cell = place;
    return rank;
}

/* The layer of the box, or of its ghosts, that is `offset` cells from the box's low side. */
static Walk walk_layer(const Domain *domain, int axis, int offset)
{
    int low[AXES] = {domain->low[X], domain->low[Y], domain->low[Z]};
    int n[AXES] = {domain->n[X], domain->n[Y], domain->n[Z]};
    low[axis] += offset;
    n[axis] = 1;
    return walk_box(domain, low, n);
}

static void shift_layer(const Domain *domain, int axis, int side, double *fields, int count)
{
    int n = domain->n[axis];
    int to = domain->neighbour[axis][side];
    int from = domain->neighbour[axis][!side];
    int64_t length = (int64_t)count * (domain->cells / n);
    double *buffer = allocate(2 * length, sizeof *buffer);
    double *next = buffer;
    for (int64_t f = 0; f < count && to >= 0; f++)
        for (Walk w = walk_layer(domain, axis, side ? n - 1 : 0); walk_next(&w);)
            *next++ = fields[f * domain->size + w.cell];
    next = buffer + length;
    team_shift(buffer, to, next, from, length);
    for (int64_t f = 0; f < count && from >= 0; f++)
        for (Walk w = walk_layer(domain, axis, side ? -1 : n); walk_next(&w);)
            fields[f * domain->size + w.cell] = *next++;
    free(buffer);
}

void domain_exchange(const Domain *domain, double *fields, int count)
{
    for (int a = 0; a < AXES; a++)
        for (int side = 0; side < 2 && domain->boxes[a] > 1 && domain->cells > 0; side++)
            shift_layer(domain, a, side, fields, count);
    for (int64_t f = 0; f < count && domain->far_scatter && team_size() > 1; f++)
        scatter_fetch(domain->far_scatter, fields + f * domain->size, 1,
                      fields + f * domain->size + domain->box_size);
}

static void clear_field(const Domain *domain, double *field)
{
    for (int a = 0; a < AXES; a++) {
        if (!grid_is_active(domain->grid, a))
            continue;
        int stride = domain->stride[a];
        int period = stride * (domain->n[a] + 2);
        for (double *block = field; block < field + domain->box_size; block += period)
            for (int i = 0; i < stride; i++)
                block[i] = block[period - stride + i] = 0;
    }
    for (Cell c = domain->box_size; c < domain->size; c++)
        field[c] = 0;
}

void domain_clear_ghosts(const Domain *domain, double *fields, int count)
{
    for (int64_t f = 0; f < count; f++)
        clear_field(domain, fields + f * domain->size);
}

void domain_find_active(Domain *domain, const double *porosity)
{
    const int *n = domain->grid->n;
    double ends[2][AXES] = {{-n[X], -n[Y], -n[Z]}}; /* the first are negated, so all are maxima */
    for (Walk w = walk_cells(domain); walk_next(&w);)
        for (int a = 0; a < AXES && porosity[w.cell] > 0; a++) {
            ends[0][a] = greater(ends[0][a], -w.at[a]);
            ends[1][a] = greater(ends[1][a], w.at[a]);
        }
    team_max(ends[0], AXES);
    team_max(ends[1], AXES);
    for (int a = 0; a < AXES; a++) {
        domain->active[0][a] = (int)lesser(-ends[0][a], ends[1][a]);
        domain->active[1][a] = (int)ends[1][a];
    }
}
