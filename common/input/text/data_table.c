#include "input/text/data_table.h"

#include "base/memory.h"
#include "base/number_text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

DataTable *data_table_open(const char *path, const char *name)
{
    DataTable *table = allocate(1, sizeof *table);
    table->text = text_open(path, name);
    table->text->keeps_tabs = true;
    return table;
}

void data_table_close(DataTable *table)
{
    text_close(table->text);
    row_free(&table->row);
    row_free(&table->header);
    row_free(&table->units);
    free(table);
}

int row_count_names(const Row *row, const Heading *headings)
{
    int names = 0;
    char unit[UNIT_SIZE];
    for (int column = 0; column < row->filled; column++)
        names += heading_find(headings, row_field(row, column), unit) >= 0;
    return names;
}

/* A comment counts only if it has two known names, and no real header above it has. */
static bool is_header(const DataTable *table, const Heading *headings)
{
    const Row *row = &table->row, *earlier = &table->header;
    int names = row->values == 0 ? row_count_names(row, headings) : 0;
    if (!row->is_comment)
        return names > 0;
    return names > 1 && (earlier->is_comment || row_count_names(earlier, headings) < 2);
}

/* Whether a line has a comma with no space after it. A title such as "Permeability, mD" has none,
 * and so does not show that 1,5 below it is two numbers. */
static bool has_bare_comma(const char *line)
{
    for (; *line && *line != '\n'; line++)
        if (line[0] == ',' && line[1] > ' ')
            return true;
    return false;
}

/* Keeps the current row as the header or the units, whose memory the next row will reuse. */
static void keep_row(DataTable *table, Row *kept)
{
    Row old = *kept;
    *kept = table->row;
    table->row = old;
}

void data_table_find_data(DataTable *table, const Heading *headings,
                          bool (*is_data)(const Row *row))
{
    Row *row = &table->row;
    for (;;) {
        bool bare_comma = has_bare_comma(text_ahead(table->text, LONGEST_ROW));
        if (!row_read(row, table->text, table->syntax))
            return;
        bool under_header = row->filled > 0 && !row->is_comment && row_fits(row, &table->header);
        if (!row->is_comment && (under_header ? row->values > 0 : is_data(row)))
            return;
        table->titles += row->filled > 0 && !row->is_comment;
        if (is_header(table, headings)) {
            table->syntax = bare_comma && row->delimiter == ',' ? ROW_COMMAS : ROW_FREE;
            keep_row(table, &table->header);
            row_free(&table->units);
        } else if (under_header && table->units.count == 0) {
            keep_row(table, &table->units);
        }
    }
}

bool data_table_next(DataTable *table)
{
    while (row_read(&table->row, table->text, table->syntax))
        if (table->row.filled > 0 && !table->row.is_comment)
            return true;
    return false;
}

int data_table_heading(const DataTable *table, int column, const Heading *headings,
                       char unit[UNIT_SIZE])
{
    int found = heading_find(headings, row_field(&table->header, column), unit);
    if (!*unit)
        heading_unit(row_field(&table->units, column), unit);
    return found;
}

char *data_table_fault(const DataTable *table, int column)
{
    const char *field = row_field(&table->row, column);
    bool comma = number_commas_are_ambiguous(field, strlen(field));
    return line_message(table->text->name, table->row.line,
                        "column %d is not a number: '%.60s'%s%s", column + 1, field,
                        comma ? " " : "", comma ? number_comma_advice : "");
}

double data_table_number(const DataTable *table, int column)
{
    if (isnan(row_number(&table->row, column)))
        fail("%s", data_table_fault(table, column));
    return row_number(&table->row, column);
}
