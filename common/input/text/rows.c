#include "input/text/rows.h"

#include "base/memory.h"
#include "base/number_text.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

Rows *rows_open(const char *path, const char *name)
{
    Rows *rows = allocate(1, sizeof *rows);
    rows->text = text_open(path, name);
    rows->text->tab = '\t';
    return rows;
}

void rows_close(Rows *rows)
{
    text_close(rows->text);
    free(rows);
}

int rows_count_names(const Row *row, const Heading *table)
{
    int names = 0;
    char unit[UNIT_SIZE];
    for (int column = 0; column < row->filled; column++)
        names += heading_find(table, row_item(row, column), unit) >= 0;
    return names;
}

static bool is_header(const Rows *rows, const Heading *table)
{
    const Row *row = &rows->row, *earlier = &rows->header;
    int names = row->values == 0 ? rows_count_names(row, table) : 0;
    if (!row->remark)
        return names > 0;
    return names > 1 && (earlier->remark || rows_count_names(earlier, table) < 2);
}

/* Prose has a space after its commas, and says nothing about a word such as 1,5 below it. */
static bool has_bare_comma(const char *line)
{
    for (; *line && *line != '\n'; line++)
        if (line[0] == ',' && line[1] > ' ')
            return true;
    return false;
}

void rows_find_data(Rows *rows, const Heading *table, bool (*is_data)(const Row *row))
{
    Row *row = &rows->row;
    for (;; rows->titles += row->filled > 0 && !row->remark) {
        bool lists = has_bare_comma(text_ahead(rows->text, MOST_AHEAD));
        if (!row_read(row, rows->text, rows->commas_separate))
            return;
        bool under_header = row->filled > 0 && !row->remark && row_fits(row, &rows->header);
        if (!row->remark && (under_header ? row->values > 0 : is_data(row)))
            return;
        if (is_header(rows, table)) {
            rows->header = *row;
            rows->units.count = 0;
            rows->commas_separate = lists && row->delimiter == ',';
        } else if (under_header && rows->units.count == 0) {
            rows->units = *row;
        }
    }
}

bool rows_next(Rows *rows)
{
    while (row_read(&rows->row, rows->text, rows->commas_separate))
        if (rows->row.filled > 0 && !rows->row.remark)
            return true;
    return false;
}

int rows_heading(const Rows *rows, int column, const Heading *table, char unit[UNIT_SIZE])
{
    int found = heading_find(table, row_item(&rows->header, column), unit);
    if (!*unit)
        heading_unit(row_item(&rows->units, column), unit);
    return found;
}

char *rows_fault(const Rows *rows, int column)
{
    const char *item = row_item(&rows->row, column);
    bool comma = number_commas_are_ambiguous(item, strlen(item));
    return format_text("%s:%" PRId64 ": column %d is not a number: '%.60s'%s%s", rows->text->name,
                       rows->row.line, column + 1, item, comma ? " " : "",
                       comma ? number_comma_advice : "");
}

double rows_number(const Rows *rows, int column)
{
    if (column >= rows->row.count || isnan(rows->row.number[column]))
        fail("%s", rows_fault(rows, column));
    return rows->row.number[column];
}

void rows_fail(const Rows *rows, const Row *row, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fail_at(format_text("%s:%" PRId64, rows->text->name, row->line), format, arguments);
}
