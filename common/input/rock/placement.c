#include "input/rock/placement.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>

/* The fraction of a cell's width by which a rounded coordinate may miss its centre. */
static const double ROUNDING = 0.2;

/* The name of the column that gives positions along an axis, or -1. An index has precedence. */
static int position_name(const ColumnMap *map, int axis)
{
    for (int name = NAME_CELL - 1; name >= NAME_POSITION; name--)
        if (map->column[name] >= 0 && name_axis(name) == axis)
            return name;
    return -1;
}

static void add_column(Placement *placement, const ColumnMap *map, int name, int n, int64_t stride)
{
    const double *face = name < NAME_INDEX ? placement->grid->face[name_axis(name)] : NULL;
    placement->by[placement->count++] = (PositionColumn){
        name, map->column[name], n, stride, face, map->unit[name], INFINITY, -INFINITY};
}

/* An axis of one cell needs no column, and one that it has is ignored. */
static void choose_columns(Placement *placement, const DataTable *table, const ColumnMap *map)
{
    const Grid *grid = placement->grid;
    int lacking = -1;
    int64_t stride = 1;
    for (int a = 0; a < AXES; stride *= grid->n[a++])
        if (grid_is_active(grid, a) && position_name(map, a) >= 0)
            add_column(placement, map, position_name(map, a), grid->n[a], stride);
        else if (grid_is_active(grid, a))
            lacking = a;
    if (placement->count > 0 && lacking >= 0)
        fail_at_header(
            table,
            "the column '%.60s' places the rows, but none does so along %s; name one %s or %c",
            row_field(&table->header, placement->by[0].column), axis_name[lacking],
            axis_name[lacking], 'i' + lacking);
    if (placement->count == 0 && map->column[NAME_CELL] >= 0)
        add_column(placement, map, NAME_CELL, (int)grid_cells(grid), 1);
}

static void expect_columns(const DataTable *table)
{
    if (table->row.too_long)
        fail_at_row(table, "the row is past the limit of %d bytes", LONGEST_ROW);
    if (!row_fits(&table->row, &table->header))
        fail_at_row(table, "the row has %d columns, but the header has %d", table->row.filled,
                    table->header.filled);
}

static double centre(const PositionColumn *by, int cell)
{
    return 0.5 * (by->face[cell] + by->face[cell + 1]);
}

static double tolerance(const PositionColumn *by, int cell)
{
    return ROUNDING * (by->face[cell + 1] - by->face[cell]);
}

/* Finds the unit in which the column's range is that of the cells' centres. Failing that, the
 * column must hold indices from 0 or 1. */
static void find_unit(PositionColumn *by, const DataTable *table)
{
    const char *heading = row_field(&table->header, by->column);
    if (by->name == NAME_POSITION + Z && by->low < 0)
        fail_at_header(
            table, "'%.60s' is negative, so it may point up or down; name it depth or elevation",
            heading);
    double span = by->high - by->low, stated = by->unit;
    double extent = by->face ? centre(by, by->n - 1) - centre(by, 0) : 0;
    for (int u = 0; by->face && u < COUNT_OF(usual_length_units); u++) {
        by->unit = stated > 0 ? stated : usual_length_units[u];
        if (fabs(span * by->unit - extent) <= tolerance(by, by->n - 1))
            return;
    }
    if (stated == 0 && span == by->n - 1 && by->low >= 0 && by->low <= 1)
        by->face = NULL;
    else if (by->face)
        fail_at_header(
            table,
            "'%.60s' runs from %.10g to %.10g, but the centres of the grid's %d cells along "
            "%s span %.10g m",
            heading, by->low, by->high, by->n, axis_name[name_axis(by->name)], extent);
    else
        fail_at_header(table,
                       "'%.60s' runs from %.10g to %.10g, but the grid has 1 to %d, or 0 to %d",
                       heading, by->low, by->high, by->n, by->n - 1);
}

/* The cell along the axis, from 0, whose centre or index is `value`; -1 if there is none. */
static int cell_at(const PositionColumn *by, double value)
{
    double along = by->name == NAME_ELEVATION ? by->high - value : value - by->low;
    if (!by->face)
        return along == floor(along) && along >= 0 && along < by->n ? (int)along : -1;
    double position = centre(by, 0) + along * by->unit;
    int cell = interval_holding(by->face, by->n, position);
    return cell >= 0 && fabs(position - centre(by, cell)) <= tolerance(by, cell) ? cell : -1;
}

Placement placement_create(DataTable *table, const ColumnMap *map, const Grid *grid)
{
    Placement placement = {.grid = grid};
    choose_columns(&placement, table, map);
    if (placement.count == 0)
        return placement;
    do {
        expect_columns(table);
        for (int i = 0; i < placement.count; i++) {
            PositionColumn *by = &placement.by[i];
            double value = data_table_number(table, by->column);
            by->low = lesser(by->low, value);
            by->high = greater(by->high, value);
        }
    } while (data_table_next(table));
    for (int i = 0; i < placement.count; i++)
        find_unit(&placement.by[i], table);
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
        int along = cell_at(&placement->by[i], data_table_number(table, column));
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
