#include "notation/table.h"

#include "base/memory.h"
#include "base/scratch.h"
#include "base/stream.h"
#include "notation/escape.h"
#include "notation/notation.h"

#include <ctype.h>
#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

Table table_for_people(const Words *units)
{
    return (Table){.separator = '\t', .units = units};
}

static void put(Table *table, char letter)
{
    table->text = reserve(table->text, &table->capacity, table->length + 2, 1);
    table->text[table->length++] = letter;
    table->text[table->length] = '\0';
}

void table_word(Table *table, const char *word)
{
    if (table->length > 0 && table->text[table->length - 1] != '\n')
        put(table, table->separator);
    while (*word)
        put(table, *word++);
}

void table_name(Table *table, const char *name)
{
    if (table->units) {
        char *printable = escape_unprintable(name);
        table_word(table, printable);
        free(printable);
        return;
    }
    bool formula = *name && (strchr("=+-@", *name) || (unsigned char)*name <= ' ');
    table_word(table, formula ? "\"'" : "\"");
    for (; *name; name++) {
        if (*name == '"')
            put(table, '"');
        put(table, (char)(iscntrl((unsigned char)*name) ? ' ' : *name));
    }
    put(table, '"');
}

void table_number(Table *table, double value)
{
    char text[32] = "";
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG && !isnan(value); digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value == 0 ? 0 : value);
        if (strtod(text, NULL) == value)
            break;
    }
    table_word(table, text);
}

void table_heading(Table *table, const char *title, const char *si)
{
    char *label = unit_label(title, unit_for(si, table->units));
    table_name(table, label);
    free(label);
}

void table_quantity(Table *table, double value, const char *si)
{
    table_rounded(table, value, si, 3);
}

void table_rounded(Table *table, double value, const char *si, int digits)
{
    if (!table->units || !isfinite(value)) {
        table_number(table, value);
        return;
    }
    char text[NUMBER_SIZE];
    snprintf(text, sizeof text, "%.*g", digits, value / unit_for(si, table->units).size);
    number_text(strtod(text, NULL), digits, text);
    table_word(table, text);
}

void table_columns(Table *table, const TableColumn *columns, int count)
{
    for (const TableColumn *column = columns; column < columns + count; column++)
        if (table->units)
            table_heading(table, column->title, column->si);
        else
            table_word(table, column->name);
}

void table_remark(Table *table, const char *sentence)
{
    char *old = table->remark;
    if (!table->units || (old && strstr(old, sentence)))
        return;
    table->remark = format_text("%s%s%s", old ? old : "", old ? " " : "", sentence);
    free(old);
}

void table_discard(Table *table)
{
    free(table->text);
    free(table->remark);
    *table = (Table){.separator = table->separator, .units = table->units};
}

void table_end_row(Table *table)
{
    put(table, '\n');
}

void table_take_line(Table *table, char *line)
{
    table_word(table, line);
    table_end_row(table);
    free(line);
}

/* The number of characters in a cell of UTF-8 text. */
static int cell_width(const char *cell)
{
    int width = 0;
    for (; *cell != '\t' && *cell != '\n'; cell++)
        width += (*cell & 0xc0) != 0x80;
    return width;
}

/* Replaces the tabs with spaces. The first column is aligned left, and the others right. */
static void line_up(Table *table)
{
    const int gap = 2;
    int *widest = allocate(table->length, sizeof *widest);
    for (int64_t i = 0, column = 0; i < table->length; i++) {
        if (cell_width(table->text + i) > widest[column])
            widest[column] = cell_width(table->text + i);
        i += (int64_t)strcspn(table->text + i, "\t\n");
        column = table->text[i] == '\t' ? column + 1 : 0;
    }
    Table lined = {0};
    for (int64_t i = 0, column = 0, padding = 0; i < table->length; i++) {
        const char *cell = table->text + i;
        padding += widest[column] - cell_width(cell) + (column > 0 ? gap : 0);
        for (; column > 0 && cell_width(cell) > 0 && padding > 0; padding--)
            put(&lined, ' ');
        for (; table->text[i] != '\t' && table->text[i] != '\n'; i++)
            put(&lined, table->text[i]);
        column++;
        if (table->text[i] == '\n') {
            table_end_row(&lined);
            column = padding = 0;
        }
    }
    if (table->remark) {
        table_word(&lined, table->remark);
        table_end_row(&lined);
    }
    free(widest);
    free(table->text);
    table->text = lined.text;
}

void table_publish(Table *table, const char *path)
{
    if (table->units)
        line_up(table);
    const char *text = table->text ? table->text : "";
    if (!is_standard_stream(path)) {
        Stream stream = stream_create(path);
        fputs(text, stream.file);
        stream_close(&stream);
        stream_publish(&stream);
    } else if (fputs(text, stdout) == EOF || fflush(stdout) != 0) {
        fail("standard output: cannot write: %s", strerror(errno));
    }
    table_discard(table);
}
