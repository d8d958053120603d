#include "input/text/sheet.h"

#include "base/memory.h"
#include "base/scratch.h"
#include "input/text/text.h"
#include "io/run_folder.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    Sheet sheet;
    Text *text;
    int64_t length, cells, capacity[3];
} Reader;

static void put(Reader *reader, int letter)
{
    Sheet *sheet = &reader->sheet;
    sheet->text = reserve(sheet->text, &reader->capacity[0], reader->length + 1, 1);
    sheet->text[reader->length++] = (char)letter;
}

static void read_quoted(Reader *reader)
{
    Text *text = reader->text;
    int64_t line = text->line;
    for (int c; (c = text_take(text)) != '"' || text_peek(text) == '"';) {
        if (c == END_OF_TEXT)
            fail("%s:%" PRId64 ": a quotation mark is never closed", text->name, line);
        put(reader, c == '"' ? text_take(text) : c);
    }
}

/* Reads one cell, without the blanks around it, and returns whether its row has another. */
static bool read_cell(Reader *reader)
{
    Sheet *sheet = &reader->sheet;
    sheet->cell = reserve(sheet->cell, &reader->capacity[1], reader->cells + 1, sizeof(int64_t));
    sheet->cell[reader->cells++] = reader->length;
    int c;
    while ((c = text_take(reader->text)) == ' ')
        continue;
    if (c == '"') {
        read_quoted(reader);
        c = text_take(reader->text);
    }
    int64_t end = reader->length;
    for (; c != ',' && c != '\n' && c != END_OF_TEXT; c = text_take(reader->text)) {
        put(reader, c);
        end = c == ' ' ? end : reader->length;
    }
    reader->length = end;
    put(reader, '\0');
    return c == ',';
}

static void read_row(Reader *reader)
{
    Sheet *sheet = &reader->sheet;
    int64_t line = reader->text->line, first = reader->cells;
    while (read_cell(reader))
        continue;
    int count = narrow(reader->cells - first, "columns");
    if (count == 1 && !sheet->text[sheet->cell[first]]) {
        reader->cells = first;
        return;
    }
    if (first == 0)
        sheet->columns = count;
    if (count != sheet->columns)
        fail("%s:%" PRId64 ": has %d columns, but the header has %d", sheet->name, line, count,
             sheet->columns);
    sheet->rows += first > 0;
    sheet->line = reserve(sheet->line, &reader->capacity[2], sheet->rows + 1, sizeof(int64_t));
    sheet->line[sheet->rows] = line;
}

Sheet sheet_read(const char *path)
{
    char *file = format_text("%s%s", path, is_folder(path) ? "/summary.csv" : "");
    Reader reader = {.sheet.name =
                         format_text("%s", is_standard_stream(path) ? "standard input" : file)};
    reader.text = text_open(file, reader.sheet.name);
    while (text_peek(reader.text) != END_OF_TEXT)
        read_row(&reader);
    if (reader.sheet.rows == 0)
        fail("%s: has no rows of data", reader.sheet.name);
    text_close(reader.text);
    free(file);
    return reader.sheet;
}

void sheet_free(Sheet *sheet)
{
    free(sheet->name);
    free(sheet->text);
    free(sheet->cell);
    free(sheet->line);
}

const char *sheet_text(const Sheet *sheet, int64_t row, int column)
{
    return sheet->text + sheet->cell[(row + 1) * sheet->columns + column];
}

double sheet_number(const Sheet *sheet, int64_t row, int column)
{
    const char *text = sheet_text(sheet, row, column);
    char *end;
    double number = strtod(text, &end);
    if (*end)
        fail("%s:%" PRId64 ": '%s' in column '%s' is not a number", sheet->name,
             sheet->line[row + 1], text, sheet_text(sheet, -1, column));
    return *text ? number : NAN;
}

int sheet_find(const Sheet *sheet, const char *name)
{
    for (int column = 0; column < sheet->columns; column++)
        if (strcmp(sheet_text(sheet, -1, column), name) == 0)
            return column;
    return -1;
}

int sheet_column(const Sheet *sheet, const char *name)
{
    if (sheet_find(sheet, name) < 0)
        fail("%s:%" PRId64 ": has no column '%s'", sheet->name, sheet->line[0], name);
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
    double share = (next - at) / (next - sheet_number(sheet, row - 1, rising));
    return value + share * (sheet_number(sheet, row - 1, column) - value);
}
