#include "input/rock/placement.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>

static void add_column(Placement *placement, const Legend *legend, int name, int n, int64_t stride)
{
    int i = placement->count++;
    placement->by[i].name = name;
    placement->by[i].column = legend->column[name];
    placement->by[i].stride = stride;
    placement->by[i].ruler =
        (Ruler){.n = n,
                .face = name < NAME_INDEX ? placement->grid->face[name_axis(name)] : NULL,
                .unit = legend->unit[name],
                .upward = name == NAME_ELEVATION,
                .low = INFINITY,
                .high = -INFINITY};
}

/* An axis of one cell needs no column, and its column says nothing. */
static void choose_columns(Placement *placement, const DataTable *table, const Legend *legend)
{
    const Grid *grid = placement->grid;
    int lacking = -1;
    int64_t stride = 1;
    for (int a = 0; a < AXES; stride *= grid->n[a++])
        if (grid_is_active(grid, a) && legend_placing(legend, a) >= 0)
            add_column(placement, legend, legend_placing(legend, a), grid->n[a], stride);
        else if (grid_is_active(grid, a))
            lacking = a;
    if (placement->count > 0 && lacking >= 0)
        fail_at_header(
            table,
            "the column '%.60s' places the rows, but none does so along %s; name one %s or %c",
            row_field(&table->header, placement->by[0].column), axis_name[lacking],
            axis_name[lacking], 'i' + lacking);
    if (placement->count == 0 && legend->column[NAME_CELL] >= 0)
        add_column(placement, legend, NAME_CELL, (int)grid_cells(grid), 1);
}

static void expect_columns(const DataTable *table)
{
    if (table->row.too_long)
        fail_at_row(table, "the row is past the limit of %d bytes", LONGEST_ROW);
    if (!row_fits(&table->row, &table->header))
        fail_at_row(table, "the row has %d columns, but the header has %d", table->row.filled,
                    table->header.filled);
}

static void settle(Ruler *ruler, const DataTable *table, int name, int column)
{
    const Row *header = &table->header;
    if (name == NAME_POSITION + Z && ruler->low < 0)
        fail_at_header(
            table, "'%.60s' is negative, so it may point up or down; name it depth or elevation",
            row_field(header, column));
    if (ruler_settle(ruler))
        return;
    if (ruler->face)
        fail_at_header(
            table,
            "'%.60s' runs from %.10g to %.10g, but the centres of the grid's %d cells along "
            "%s span %.10g m",
            row_field(header, column), ruler->low, ruler->high, ruler->n,
            axis_name[name_axis(name)], ruler_extent(ruler));
    fail_at_header(table, "'%.60s' runs from %.10g to %.10g, but the grid has 1 to %d, or 0 to %d",
                   row_field(header, column), ruler->low, ruler->high, ruler->n, ruler->n - 1);
}

Placement placement_create(DataTable *table, const Legend *legend, const Grid *grid)
{
    Placement placement = {.grid = grid};
    choose_columns(&placement, table, legend);
    if (placement.count == 0)
        return placement;
    do {
        expect_columns(table);
        for (int i = 0; i < placement.count; i++) {
            Ruler *ruler = &placement.by[i].ruler;
            double value = data_table_number(table, placement.by[i].column);
            ruler->low = lesser(ruler->low, value);
            ruler->high = greater(ruler->high, value);
        }
    } while (data_table_next(table));
    for (int i = 0; i < placement.count; i++)
        settle(&placement.by[i].ruler, table, placement.by[i].name, placement.by[i].column);
    placement.seen = allocate(grid_cells(grid) / CHAR_BIT + 1, 1);
    return placement;
}

static bool is_seen(const Placement *placement, GlobalCell cell)
{
    return placement->seen[cell / CHAR_BIT] >> cell % CHAR_BIT & 1;
}

static char *cell_name(const Grid *grid, GlobalCell cell)
{
    int at[AXES];
    grid_position(grid, cell, at);
    return format_text("cell (%d, %d, %d)", at[X] + 1, at[Y] + 1, at[Z] + 1);
}

GlobalCell placement_next(Placement *placement, const DataTable *table)
{
    expect_columns(table);
    placement->rows++;
    if (placement->count == 0)
        return placement->rows - 1;
    GlobalCell cell = 0;
    for (int i = 0; i < placement->count; i++) {
        int column = placement->by[i].column;
        int along = ruler_cell(&placement->by[i].ruler, data_table_number(table, column));
        if (along < 0)
            fail_at_row(table, "%.60s = %.60s is not the centre or the index of a cell",
                        row_field(&table->header, column), row_field(&table->row, column));
        cell += along * placement->by[i].stride;
    }
    if (is_seen(placement, cell))
        fail_at_row(table, "is a second row for %s", cell_name(placement->grid, cell));
    placement->seen[cell / CHAR_BIT] |= (unsigned char)(1 << cell % CHAR_BIT);
    return cell;
}

void placement_finish(Placement *placement, const DataTable *table)
{
    const Grid *grid = placement->grid;
    if (placement->count == 0 && placement->rows != grid_cells(grid))
        fail_at_header(table,
                       "the header has %" PRId64
                       " rows under it, but a grid of %d x %d x %d cells needs "
                       "%" PRId64,
                       placement->rows, grid->n[X], grid->n[Y], grid->n[Z], grid_cells(grid));
    for (GlobalCell cell = 0; placement->rows != grid_cells(grid); cell++)
        if (!is_seen(placement, cell))
            fail("%s: has no row for %s", table->text->name, cell_name(grid, cell));
    free(placement->seen);
}
