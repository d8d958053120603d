/* GSLIB's header: a line of title, the number of variables and perhaps the grid's size, and then a
 * line with the name of each variable. */
#include "input/rock/columns.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum { MOST_VARIABLES = 256 };

/* Adds a line to the header as one name, without the quotes and commas that a spreadsheet puts
 * around it. Returns whether it looks like a name. */
static bool take_name(DataTable *table)
{
    const char *line = text_ahead(table->text, LONGEST_ROW);
    line += strspn(line, " \t\"'");
    size_t length = strcspn(line, "\n\"");
    while (length > 0 && strchr(" \t,;'", line[length - 1]))
        length--;
    row_add(&table->header, line, length);
    bool named = isalpha((unsigned char)*line) || (unsigned char)*line > '~';
    return row_read(&table->row, table->text, ROW_FREE) && named && table->header.values == 0;
}

bool gslib_find_data(DataTable *table, const int n[AXES])
{
    Row *row = &table->row;
    row_read(row, table->text, ROW_FREE);
    const char *second = text_ahead(table->text, LONGEST_ROW);
    if (second[strcspn(second, "/\n")] == '/' || !row_read(row, table->text, ROW_COMMAS) ||
        row->is_comment || row->filled == 0)
        return false;
    double variables = row_number(row, 0), size[AXES];
    if (!(variables >= 1 && variables <= MOST_VARIABLES && variables == floor(variables)))
        return false;
    for (int a = 0; a < AXES; a++)
        size[a] = row->filled > AXES ? row_number(row, 1 + a) : NAN;
    table->header.line = row->line;
    for (int v = 0; v < variables; v++)
        if (!take_name(table))
            return false;
    for (int a = 0; n && a < AXES; a++)
        if (!isnan(size[a]) && size[a] != n[a])
            fail_at_header(table, "the header has %g cells along %s, but the case's [grid] has %d",
                           size[a], axis_name[a], n[a]);
    return data_table_next(table);
}

bool gslib_recognises(const char *path, const char *name)
{
    DataTable *table = data_table_open(path, name);
    bool found = gslib_find_data(table, NULL) && table->row.values > 0;
    data_table_close(table);
    return found;
}
