#include "input/text/sheet.h"

#include "base/memory.h"
#include "base/scratch.h"
#include "io/run_folder.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

Sheet sheet_read(const char *path)
{
    char *file = format_text("%s%s", path, is_folder(path) ? "/summary.csv" : "");
    Sheet sheet = {format_text("%s", is_standard_stream(path) ? "standard input" : file),
                   .rows = -1};
    Text *text = text_open(file, sheet.name);
    text->keeps_tabs = true;
    Row row = {0};
    for (int64_t capacity = 0; row_read(&row, text, ROW_CSV);) {
        if (row.filled == 0)
            continue;
        if (sheet.rows < 0)
            sheet.columns = row.count;
        if (row.count != sheet.columns)
            fail_at_line(sheet.name, row.line, "has %d columns, but the header has %d", row.count,
                         sheet.columns);
        sheet.row = reserve(sheet.row, &capacity, sheet.rows + 2, sizeof row);
        sheet.row[++sheet.rows] = row;
        row = (Row){.delimiter = row.delimiter};
    }
    if (sheet.rows < 1)
        fail("%s: has no rows of data", sheet.name);
    row_free(&row);
    text_close(text);
    free(file);
    return sheet;
}

void sheet_free(Sheet *sheet)
{
    for (int64_t row = 0; sheet->row && row <= sheet->rows; row++)
        row_free(&sheet->row[row]);
    free(sheet->row);
    free(sheet->name);
}

const char *sheet_text(const Sheet *sheet, int64_t row, int column)
{
    return row_field(&sheet->row[row + 1], column);
}

double sheet_number(const Sheet *sheet, int64_t row, int column)
{
    const char *text = sheet_text(sheet, row, column);
    char *end;
    double number = strtod(text, &end);
    if (*end)
        fail_at_line(sheet->name, sheet->row[row + 1].line, "'%s' in column '%s' is not a number",
                     text, sheet_text(sheet, -1, column));
    return *text ? number : NAN;
}

int sheet_find(const Sheet *sheet, const char *name)
{
    for (int column = 0; column < sheet->columns; column++)
        if (strcmp(sheet_text(sheet, -1, column), name) == 0)
            return column;
    return -1;
}

static const char *header_advice(const Sheet *sheet)
{
    const char *advice = "";
    for (int column = 0; column < sheet->columns && !*advice; column++)
        advice = encoding_advice(sheet_text(sheet, -1, column));
    return advice;
}

int sheet_column(const Sheet *sheet, const char *name)
{
    if (sheet_find(sheet, name) < 0)
        fail_at_line(sheet->name, sheet->row->line, "has no column '%s'%s", name,
                     header_advice(sheet));
    return sheet_find(sheet, name);
}

char *sheet_owner(const Sheet *sheet, int column, const char *prefix, const char *suffix)
{
    const char *title = sheet_text(sheet, -1, column);
    size_t length = strlen(title), start = strlen(prefix), rest = start + strlen(suffix);
    if (length <= rest || strncmp(title, prefix, start) != 0 ||
        strcmp(title + length - strlen(suffix), suffix) != 0)
        return NULL;
    return format_text("%.*s", (int)(length - rest), title + start);
}

double sheet_at(const Sheet *sheet, int column, int rising, double at, bool is_mean)
{
    const double rounding = 3e-7 * fabs(at);
    int64_t row = 0;
    for (int64_t end = sheet->rows; row < end;) {
        int64_t middle = (row + end) / 2;
        if (sheet_number(sheet, middle, rising) < at - rounding)
            row = middle + 1;
        else
            end = middle;
    }
    if (row == sheet->rows)
        return NAN;
    double next = sheet_number(sheet, row, rising), value = sheet_number(sheet, row, column);
    if (next <= at + rounding || (is_mean && row > 0))
        return value;
    if (row == 0)
        return NAN;
    double weight = (next - at) / (next - sheet_number(sheet, row - 1, rising));
    return value + weight * (sheet_number(sheet, row - 1, column) - value);
}
