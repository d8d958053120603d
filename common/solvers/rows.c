#include "solvers/rows.h"

#include "base/memory.h"
#include "base/team.h"

#include <stdlib.h>

typedef struct {
    Rows rows;
    int64_t entries;
} Builder;

static void add_entry(Builder *builder, int row, int column, double value)
{
    builder->rows.column[builder->entries] = column;
    builder->rows.value[builder->entries++] = value;
    builder->rows.length[row]++;
}

static int by_cell(const void *first, const void *second)
{
    const WellCoupling *a = first, *b = second;
    return a->cell != b->cell ? a->cell - b->cell : a->node - b->node;
}

static int by_node(const void *first, const void *second)
{
    const WellCoupling *a = first, *b = second;
    return a->node != b->node ? a->node - b->node : a->cell - b->cell;
}

/* The entries of the NNCs, as couplings from row to row. */
static WellCoupling *list_nncs(const Stencil *stencil, const double *row_of, int64_t *count)
{
    const Domain *domain = stencil->domain;
    WellCoupling *entries = allocate(2 * (int64_t)domain->nnc_count, sizeof *entries);
    *count = 0;
    for (int i = 0; stencil->coupling[NNC] && i < domain->nnc_count; i++)
        for (int end = 0; end < 2; end++) {
            const Cell *cell = domain->nncs[i].cell;
            if (cell[end] < domain->box_size && stencil->coupling[NNC][i] != 0)
                entries[(*count)++] = (WellCoupling){
                    (Cell)row_of[cell[end]], (int)row_of[cell[!end]], stencil->coupling[NNC][i]};
        }
    qsort(entries, (size_t)*count, sizeof *entries, by_cell);
    return entries;
}

int64_t rows_merge(Rows *rows, int64_t entries, int row, int column, double value)
{
    for (int64_t e = entries - rows->length[row]; e < entries; e++)
        if (rows->column[e] == column) {
            rows->value[e] += value;
            return entries;
        }
    rows->column[entries] = column;
    rows->value[entries] = value;
    rows->length[row]++;
    return entries + 1;
}

static void merge_entry(Builder *builder, int row, int column, double value)
{
    builder->entries = rows_merge(&builder->rows, builder->entries, row, column, value);
}

/* In these couplings, sorted by cell, each cell has been replaced by its row. */
static void add_cells(Builder *builder, const Stencil *stencil, const double *row_of,
                      const WellCoupling *coupling, const WellCoupling *end, int first_node)
{
    const Domain *domain = stencil->domain;
    int64_t count;
    WellCoupling *listed = list_nncs(stencil, row_of, &count), *next = listed;
    int i = 0;
    for (Walk w = walk_cells(domain); walk_next(&w);) {
        if (stencil->porosity[w.cell] == 0)
            continue;
        int row = builder->rows.first + i;
        add_entry(builder, i, row, stencil->diagonal[w.cell] == 0 ? 1 : stencil->diagonal[w.cell]);
        for (int a = 0; a < AXES; a++)
            for (int side = 0; side < 2 && stencil->coupling[a]; side++) {
                double value = stencil->coupling[a][w.cell + side * domain->stride[a]];
                if (value != 0)
                    add_entry(builder, i, (int)row_of[w.cell + (2 * side - 1) * domain->stride[a]],
                              -value);
            }
        for (; next < listed + count && next->cell == row; next++)
            merge_entry(builder, i, next->node, -next->conductance);
        for (; coupling < end && coupling->cell == row; coupling++)
            merge_entry(builder, i, first_node + coupling->node, -coupling->conductance);
        i++;
    }
    free(listed);
}

static void add_nodes(Builder *builder, const WellCoupling *coupling, const WellCoupling *end,
                      int first_node)
{
    for (int row = first_node; row < builder->rows.count; row++) {
        double *diagonal = builder->rows.value + builder->entries;
        add_entry(builder, row, row, 0);
        for (; coupling < end && first_node + coupling->node == row; coupling++) {
            merge_entry(builder, row, coupling->cell, -coupling->conductance);
            *diagonal += coupling->conductance;
        }
        *diagonal = *diagonal == 0 ? 1 : *diagonal;
    }
}

double *rows_numbers(const Domain *domain, const double *porosity, int first)
{
    double *row_of = domain_fields(domain, 1), next = first;
    for (Walk w = walk_cells(domain); walk_next(&w);)
        if (porosity[w.cell] > 0)
            row_of[w.cell] = next++;
    domain_exchange(domain, row_of, 1);
    return row_of;
}

Rows rows_create(const Stencil *stencil, const WellCoupling *well_couplings,
                 int64_t well_coupling_count, int nodes)
{
    const Domain *domain = stencil->domain;
    int first_node = 0;
    for (Walk w = walk_cells(domain); walk_next(&w);)
        first_node += stencil->porosity[w.cell] > 0;
    int count = first_node + (team_rank() == 0 ? nodes : 0);
    int first = narrow(team_before(count) + count, "rows of a matrix") - count;
    team_broadcast(&first_node, sizeof first_node);
    double *row_of = rows_numbers(domain, stencil->porosity, first);

    WellCoupling *own = duplicate(well_couplings, well_coupling_count, sizeof *own);
    for (int64_t i = 0; i < well_coupling_count; i++)
        own[i].cell = (Cell)row_of[own[i].cell];
    int64_t all_count = well_coupling_count;
    WellCoupling *all = team_gather(own, &all_count, sizeof *own);
    qsort(own, (size_t)well_coupling_count, sizeof *own, by_cell);
    qsort(all, (size_t)all_count, sizeof *all, by_node);

    int room = narrow((1 + 2 * (int64_t)grid_dimension(domain->grid)) * count +
                          2 * (all_count + domain->nnc_count),
                      "matrix entries on one rank");
    Builder builder = {.rows = {count, first, allocate(count, sizeof(int)),
                                allocate_unset(room, sizeof(int)),
                                allocate_unset(room, sizeof(double))}};
    add_cells(&builder, stencil, row_of, own, own + well_coupling_count, first_node);
    if (team_rank() == 0)
        add_nodes(&builder, all, all + all_count, first_node);
    free(all);
    free(own);
    free(row_of);
    return builder.rows;
}

void rows_free(Rows *rows)
{
    free(rows->length);
    free(rows->column);
    free(rows->value);
}
