#include "input/text/csv.h"

#include "base/memory.h"
#include "base/scratch.h"
#include "io/run_folder.h"
#include "notation/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

CsvTable csv_read_as(const char *file, const char *name)
{
    CsvTable csv = {format_text("%s", name), .rows = -1};
    Text *text = text_open(file, csv.name);
    text->keeps_tabs = true;
    Row row = {0};
    for (int64_t capacity = 0; row_read(&row, text, ROW_CSV);) {
        /* Under the header, a row of empty cells is a gap in the data. */
        if (row.filled == 0 && (row.count < 2 || csv.rows < 0))
            continue;
        if (csv.rows < 0)
            csv.columns = row.count;
        if (row.count != csv.columns)
            fail_at_line(csv.name, row.line, "has %d columns, but the header has %d", row.count,
                         csv.columns);
        csv.row = reserve(csv.row, &capacity, csv.rows + 2, sizeof row);
        csv.row[++csv.rows] = row;
        row = (Row){.delimiter = row.delimiter};
    }
    if (csv.rows < 1)
        fail("%s: has no rows of data", csv.name);
    row_free(&row);
    text_close(text);
    return csv;
}

CsvTable csv_read(const char *path)
{
    char *file = format_text("%s%s", path, is_folder(path) ? "/summary.csv" : "");
    CsvTable csv = csv_read_as(file, is_standard_stream(path) ? "standard input" : file);
    free(file);
    return csv;
}

CsvTable csv_of_text(const char *text, const char *name)
{
    char *scratch = scratch_create(NULL);
    table_publish(&(Table){.text = format_text("%s", text)}, scratch);
    CsvTable csv = csv_read_as(scratch, name);
    scratch_release(scratch, true);
    return csv;
}

void csv_free(CsvTable *csv)
{
    for (int64_t row = 0; csv->row && row <= csv->rows; row++)
        row_free(&csv->row[row]);
    free(csv->row);
    free(csv->name);
}

const char *csv_text(const CsvTable *csv, int64_t row, int column)
{
    return row_field(&csv->row[row + 1], column);
}

double csv_number(const CsvTable *csv, int64_t row, int column)
{
    const char *text = csv_text(csv, row, column);
    char *end;
    double number = strtod(text, &end);
    if (*end)
        fail_at_line(csv->name, csv->row[row + 1].line, "'%s' in column '%s' is not a number", text,
                     csv_text(csv, -1, column));
    return *text ? number : NAN;
}

int csv_find(const CsvTable *csv, const char *name)
{
    for (int column = 0; column < csv->columns; column++)
        if (strcmp(csv_text(csv, -1, column), name) == 0)
            return column;
    return -1;
}

static const char *header_advice(const CsvTable *csv)
{
    const char *advice = "";
    for (int column = 0; column < csv->columns && !*advice; column++)
        advice = encoding_advice(csv_text(csv, -1, column));
    return advice;
}

int csv_column(const CsvTable *csv, const char *name)
{
    if (csv_find(csv, name) < 0)
        fail_at_line(csv->name, csv->row->line, "has no column '%s'%s", name, header_advice(csv));
    return csv_find(csv, name);
}

char *csv_owner(const CsvTable *csv, int column, const char *prefix, const char *suffix)
{
    const char *title = csv_text(csv, -1, column);
    size_t length = strlen(title), start = strlen(prefix), rest = start + strlen(suffix);
    if (length <= rest || strncmp(title, prefix, start) != 0 ||
        strcmp(title + length - strlen(suffix), suffix) != 0)
        return NULL;
    return format_text("%.*s", (int)(length - rest), title + start);
}

double csv_at(const CsvTable *csv, int column, int rising, double at, bool is_mean)
{
    const double rounding = 3e-7 * fabs(at);
    int64_t row = 0;
    for (int64_t end = csv->rows; row < end;) {
        int64_t middle = (row + end) / 2;
        if (csv_number(csv, middle, rising) < at - rounding)
            row = middle + 1;
        else
            end = middle;
    }
    if (row == csv->rows)
        return NAN;
    double next = csv_number(csv, row, rising), value = csv_number(csv, row, column);
    if (next <= at + rounding || (is_mean && row > 0))
        return value;
    if (row == 0)
        return NAN;
    double weight = (next - at) / (next - csv_number(csv, row - 1, rising));
    return value + weight * (csv_number(csv, row - 1, column) - value);
}
