#include "input/rock/gslib.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

/* A whole line is one name, commas and all, but for what a spreadsheet has padded it with. */
static bool take_name(Rows *rows)
{
    const char *line = text_ahead(rows->text, MOST_AHEAD);
    line += strspn(line, " \t\"'");
    size_t length = strcspn(line, "\n\"");
    while (length > 0 && strchr(" \t,;'", line[length - 1]))
        length--;
    row_add(&rows->header, line, length);
    bool named = isalpha((unsigned char)*line) || (unsigned char)*line > '~';
    return row_read(&rows->row, rows->text, false) && named && rows->header.values == 0;
}

bool gslib_find_data(Rows *rows, const int n[AXES])
{
    Row *row = &rows->row;
    row_read(row, rows->text, false);
    const char *second = text_ahead(rows->text, MOST_AHEAD);
    if (second[strcspn(second, "/\n")] == '/' || !row_read(row, rows->text, true) || row->remark ||
        row->filled == 0)
        return false;
    double variables = row->number[0], size[AXES];
    if (!(variables >= 1 && variables <= MOST_COLUMNS && variables == floor(variables)))
        return false;
    for (int a = 0; a < AXES; a++)
        size[a] = row->filled > AXES ? row->number[1 + a] : NAN;
    rows->header.line = row->line;
    for (int v = 0; v < variables; v++)
        if (!take_name(rows))
            return false;
    for (int a = 0; n && a < AXES; a++)
        if (!isnan(size[a]) && size[a] != n[a])
            rows_fail(rows, &rows->header,
                      "the header has %g cells along %s, but the case's [grid] has %d", size[a],
                      axis_name[a], n[a]);
    return rows_next(rows);
}

bool gslib_recognises(const char *path, const char *name)
{
    Rows *rows = rows_open(path, name);
    bool found = gslib_find_data(rows, NULL) && rows->row.values > 0;
    rows_close(rows);
    return found;
}
