#include "input/rock/columns.h"

#include "base/memory.h"
#include "input/rock/placement.h"

#include <math.h>
#include <stdlib.h>

enum { BATCH = 4096 };

static bool is_data(const Row *row)
{
    return row->starts_with_value && row->values > row->words;
}

DataTable *columns_open(const char *path, const char *name)
{
    DataTable *table = data_table_open(path, name);
    data_table_find_data(table, rock_names, is_data);
    if (table->row.count == 0)
        fail("%s: holds no data", name);
    return table;
}

/* Whether the heading of a single column is only a title. One such as "kz", "Layer" or "k (run 1)"
 * does not stop the numbers under it from being the wanted property. A unit that could not be
 * decoded must not be ignored in this way. */
static bool is_title(const DataTable *table, const Layout *layout)
{
    char unit[UNIT_SIZE];
    int name = data_table_heading(table, 0, rock_names, unit);
    return name < 0 || name == KYY || name == KZZ || name > NAME_K ||
           (name_unit(name, unit, layout) == 0 && !*encoding_advice(unit));
}

/* Whether the row above the data names their columns. Where its names leave doubt, there must be
 * one row under it for each cell. */
static bool has_header(DataTable *table, const Layout *layout)
{
    int64_t cells = grid_cells(&layout->given);
    const Row *header = &table->header;
    int names = row_count_names(header, rock_names);
    if (names > 1 && header->delimiter != ' ' && header->delimiter == table->row.delimiter)
        return true;
    if (!row_fits(&table->row, header) || (header->filled == 1 && is_title(table, layout)))
        return false;
    if (names > 1 && names == header->words)
        return true;
    int64_t count = 1;
    while (count <= cells && data_table_next(table))
        count += header->filled > 1 || row_fits(&table->row, header) ? 1 : cells;
    return count == cells;
}

bool columns_recognises(const char *path, const char *name, const Layout *layout)
{
    if (gslib_recognises(path, name))
        return true;
    DataTable *table = columns_open(path, name);
    bool found = has_header(table, layout);
    data_table_close(table);
    return found;
}

/* Opens the file after its header, which may be GSLIB's. */
static DataTable *open_at_data(const char *path, const char *name, const Layout *layout)
{
    if (!gslib_recognises(path, name))
        return columns_open(path, name);
    DataTable *table = data_table_open(path, name);
    gslib_find_data(table, layout->n);
    return table;
}

/* The values of consecutive cells, which are gathered so as to be written together. */
typedef struct {
    int64_t first, count;
    double value[PROPERTIES][BATCH];
} Batch;

static void flush(Batch *batch, Rock *rock)
{
    for (int p = 0; p < PROPERTIES && batch->count > 0; p++)
        if (rock->of[p].store)
            disk_array_write(rock->of[p].store, batch->first, batch->count, batch->value[p]);
    batch->count = 0;
}

/* Keeps the first fault of a column, which counts only if the case uses the column. */
static void check_value(Values *values, Property property, const DataTable *table, int column)
{
    double value = row_number(&table->row, column);
    const char *fault = property_fault(property, value * (values->unit > 0 ? values->unit : 1));
    if (!fault || values->fault)
        return;
    values->fault =
        isnan(value) ? data_table_fault(table, column)
                     : line_message(table->text->name, table->row.line, "%s '%.60s' %s",
                                    property_name[property], row_field(&table->row, column), fault);
}

/* `cell` is counted within the kept layers. An inactive cell may hold anything. */
static void take_row(Batch *batch, Rock *rock, const DataTable *table, const ColumnMap *map,
                     int64_t cell)
{
    if (batch->count == BATCH || cell != batch->first + batch->count) {
        flush(batch, rock);
        batch->first = cell;
    }
    int flag = map->column[ACTIVE];
    bool active = flag < 0 || row_number(&table->row, flag) != 0;
    for (int p = 0; p < PROPERTIES; p++) {
        if (!rock->of[p].store)
            continue;
        batch->value[p][batch->count] = row_number(&table->row, map->column[p]);
        if (active)
            check_value(&rock->of[p], p, table, map->column[p]);
    }
    batch->count++;
}

static Rock define_rock(const ColumnMap *map, const char *name, Property wanted)
{
    Rock rock = {.needs_unit = true, .isotropic = map->isotropic, .usual_unit = 1};
    for (int p = 0; p < PROPERTIES; p++)
        if (map->column[p] >= 0 && property_goes_with(p, wanted)) {
            Values *values = rock_define(&rock, p, NAN, format_text("%s", name));
            values->unit = map->unit[p] > 0 ? map->unit[p] : values->unit;
        }
    return rock;
}

Rock columns_read(const char *path, const char *name, const Layout *layout, Property wanted)
{
    DataTable *table = open_at_data(path, name, layout);
    ColumnMap map = column_map_read(table, layout, wanted);
    if (map.column[wanted] < 0)
        fail_at_header(table, "the header names no %s; its names may be: %s",
                       wanted == KXX ? "permeability" : property_name[wanted],
                       rock_names[wanted].names);
    Placement placement = placement_create(table, &map, &layout->given);
    data_table_close(table);
    if (layout->n[Z] > 1 && placement.count == 0 && gslib_recognises(path, name))
        note("%s: has no coordinates, so its first layer is taken for the top one, although "
             "GSLIB's own programs start at the bottom",
             name);

    Rock rock = define_rock(&map, name, wanted);
    Batch *batch = allocate(1, sizeof *batch);
    int64_t layer = layout_layer_cells(layout);
    table = open_at_data(path, name, layout);
    do {
        int64_t cell = placement_next(&placement, table) - layer * layout->first_layer;
        if (cell >= 0 && cell < layer * layout->layers)
            take_row(batch, &rock, table, &map, cell);
    } while (data_table_next(table));
    flush(batch, &rock);
    free(batch);
    placement_finish(&placement, table);
    data_table_close(table);
    return rock;
}
