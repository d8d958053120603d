#include "input/rock/relperm_table.h"

#include "base/memory.h"
#include "input/text/data_table.h"
#include "model/model.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <strings.h>

enum { CAPILLARY = 1 + PHASES, SWOF_COLUMNS };

typedef struct {
    double value; /* NaN for a default */
    int64_t line;
} Number;

typedef struct {
    Number *numbers; /* SWOF_COLUMNS for each row */
    int64_t count, capacity;
} Numbers;

static void add_number(const Text *text, Numbers *list, Number number)
{
    if (list->count == (int64_t)MOST_ROWS * SWOF_COLUMNS)
        text_fail(text, "the table is past the limit of %d rows", MOST_ROWS);
    list->numbers = reserve(list->numbers, &list->capacity, list->count + 1, sizeof number);
    list->numbers[list->count++] = number;
}

static const char *const END_DEFAULTS = "the table's first and last rows cannot hold defaults";

/* Defaults are interpolated in the saturation, as Eclipse does. Returns false if an end has one. */
static bool fill_defaults(Number (*row)[SWOF_COLUMNS], int rows, int column)
{
    if (isnan(row[0][column].value) || isnan(row[rows - 1][column].value))
        return false;
    for (int last = 0, next = 1; next < rows; next++) {
        if (isnan(row[next][column].value))
            continue;
        const Number *a = row[last], *b = row[next];
        double slope = (b[column].value - a[column].value) / (b->value - a->value);
        for (last++; last < next; last++)
            row[last][column].value = a[column].value + slope * (row[last]->value - a->value);
    }
    return true;
}

/* The row to name in a message about a faulty table: the first that is out of order, or else the
 * end at which a relative permeability should be zero. */
static int suspect_row(const RelpermRow *table, int rows)
{
    for (int i = 1; i < rows; i++)
        if (table[i].saturation <= table[i - 1].saturation ||
            table[i].relperm[WATER] < table[i - 1].relperm[WATER] ||
            table[i].relperm[OIL] > table[i - 1].relperm[OIL] ||
            table[i].relperm[WATER] + table[i].relperm[OIL] == 0)
            return i;
    return table[0].relperm[WATER] != 0 ? 0 : rows - 1;
}

static void check_row(const char *name, const Number *numbers)
{
    if (isnan(numbers[0].value))
        fail_at_line(name, numbers[0].line, "a saturation cannot be left to a default");
    for (int c = 0; c <= PHASES; c++)
        if (numbers[c].value < 0 || numbers[c].value > 1)
            fail_at_line(name, numbers[c].line, "%g is outside the range 0 to 1 of a %s",
                         numbers[c].value, c ? "relative permeability" : "saturation");
}

static void take_capillary(const char *name, Number (*row)[SWOF_COLUMNS], RelpermTable *table)
{
    for (int i = 0; i < table->count && !table->origin; i++)
        if (fabs(row[i][CAPILLARY].value) > 0)
            table->origin = format_text("%s:%" PRId64, name, row[i]->line);
    if (!table->origin)
        return;
    if (!fill_defaults(row, table->count, CAPILLARY))
        table->fault = line_message(name, row[0]->line, "%s", END_DEFAULTS);
    table->capillary = allocate(table->count, sizeof(double));
    for (int i = 0; i < table->count && !table->fault; i++) {
        double value = table->capillary[i] = row[i][CAPILLARY].value;
        if (fabs(value) > UNBOUNDED || (i > 0 && value > table->capillary[i - 1]))
            table->fault =
                line_message(name, row[i]->line, "the capillary pressure %s",
                             fabs(value) > UNBOUNDED ? "is past the limit of 1e30"
                                                     : "must not rise with the water saturation");
    }
}

/* Frees the numbers. */
static RelpermTable make_table(const Text *text, Numbers list)
{
    const char *name = text->name;
    Number(*row)[SWOF_COLUMNS] = (Number(*)[SWOF_COLUMNS])list.numbers;
    if (list.count % SWOF_COLUMNS != 0)
        text_fail(text, "the table has %" PRId64 " numbers, but needs rows of 4", list.count);
    if (list.count / SWOF_COLUMNS < 2)
        text_fail(text, "expected SWOF, or a table of two or more rows");
    int rows = (int)(list.count / SWOF_COLUMNS);
    for (int i = 0; i < rows; i++)
        check_row(name, row[i]);
    for (int p = 0; p < PHASES; p++)
        if (!fill_defaults(row, rows, 1 + p))
            fail_at_line(name, row[0]->line, "%s", END_DEFAULTS);
    RelpermTable table = {.rows = allocate(rows, sizeof(RelpermRow)), .count = rows};
    for (int i = 0; i < rows; i++)
        table.rows[i] = (RelpermRow){row[i][0].value, {row[i][1].value, row[i][2].value}};
    const char *fault =
        fluid_fault(&(Fluid){.relperm = RELPERM_TABLE, .table = table.rows, .rows = rows});
    if (fault)
        fail_at_line(name, row[suspect_row(table.rows, rows)]->line, "%s", fault);
    take_capillary(name, row, &table);
    free(list.numbers);
    return table;
}

void relperm_table_free(RelpermTable *table)
{
    free(table->rows);
    free(table->capillary);
    free(table->origin);
    free(table->fault);
}

RelpermTable relperm_table_scan(Tokens *tokens)
{
    Numbers list = {0};
    while (tokens_next(tokens) != TOKEN_SLASH && tokens->kind != TOKEN_END) {
        Number number = {.line = tokens->line};
        for (int64_t repeat = tokens_number(tokens, &number.value); repeat > 0; repeat--)
            add_number(tokens->text, &list, number);
    }
    return make_table(tokens->text, list);
}

/* In the order of SWOF. */
static const Heading headings[] = {{"sw s swat saturation watersaturation", PURE_NUMBER},
                                   {"krw", PURE_NUMBER},
                                   {"kro krow krn", PURE_NUMBER},
                                   {"pc pcow capillarypressure", PRESSURE},
                                   {0}};

/* A lone number below 1 is a saturation whose row is incomplete, and not a title. */
static bool is_data(const Row *row)
{
    if (row->filled == 1 && row->values == 1)
        return !(row_number(row, 0) >= 1);
    return row->values > 1 && row->values >= row->words;
}

/* Finds each of SWOF's columns, or -1, and returns whether the header names all that are needed. */
static bool find_named_columns(const DataTable *file, int column_of[SWOF_COLUMNS])
{
    if (!row_fits(&file->row, &file->header))
        return false;
    for (int column = 0; column < file->header.filled; column++) {
        char unit[UNIT_SIZE];
        int named = data_table_heading(file, column, headings, unit);
        if (named >= 0 && named <= PHASES && column_of[named] >= 0)
            fail_at_header(file, "columns %d and %d name the same quantity", column_of[named] + 1,
                           column + 1);
        if (named >= 0)
            column_of[named] = column;
    }
    return column_of[0] >= 0 && column_of[1] >= 0 && column_of[2] >= 0;
}

/* The same for columns in the order of SWOF, and returns whether there are three or four. */
static bool find_plain_columns(const Row *row, int column_of[SWOF_COLUMNS])
{
    int found = 0;
    column_of[CAPILLARY] = -1;
    for (int column = 0; column < row->filled; column++)
        if (*row_field(row, column) && found++ < SWOF_COLUMNS)
            column_of[found - 1] = column;
    return found == SWOF_COLUMNS - 1 || found == SWOF_COLUMNS;
}

static void take_unit(const DataTable *file, int column, RelpermTable *table)
{
    char unit[UNIT_SIZE];
    if (data_table_heading(file, column, headings, unit) != CAPILLARY || !*unit)
        return;
    table->unit = units_factor(unit, PRESSURE);
    if (table->unit > 0 || table->fault)
        return;
    char *complaint = units_complaint(unit, PRESSURE);
    table->fault = line_message(file->text->name, file->header.line, "%s", complaint);
    free(complaint);
}

/* Unknown columns are skipped, with a warning if they may be meant as the capillary pressure. */
static void warn_of_unused_capillary(const DataTable *file)
{
    for (int column = 0; column < file->header.filled; column++) {
        const char *heading = row_field(&file->header, column);
        if (strncasecmp(heading, "pc", 2) == 0 || strncasecmp(heading, "cap", 3) == 0)
            note("%s:%" PRId64 ": warning: the column '%.60s' is not used; a capillary pressure is "
                 "named as in 'Pc (bar)'",
                 file->text->name, file->header.line, heading);
    }
}

RelpermTable relperm_table_read(const char *path, const char *name)
{
    DataTable *file = data_table_open(path, name);
    const Row *row = &file->row;
    data_table_find_data(file, headings, is_data);
    int column_of[SWOF_COLUMNS] = {-1, -1, -1, -1}, width = row->values + row->words;
    bool named = find_named_columns(file, column_of);
    if (named && column_of[CAPILLARY] < 0)
        warn_of_unused_capillary(file);
    Numbers list = {0};
    for (; row->count > 0; data_table_next(file)) {
        if (named ? !row_fits(row, &file->header)
                  : !find_plain_columns(row, column_of) || row->values + row->words != width)
            fail_at_row(file,
                        "every row needs the same columns: saturation, krw, kro and, if any, the "
                        "capillary pressure");
        for (int c = 0; c < SWOF_COLUMNS; c++)
            add_number(
                file->text, &list,
                (Number){column_of[c] < 0 ? 0 : data_table_number(file, column_of[c]), row->line});
    }
    RelpermTable table = make_table(file->text, list);
    if (table.capillary && column_of[CAPILLARY] < file->header.filled)
        take_unit(file, column_of[CAPILLARY], &table);
    data_table_close(file);
    return table;
}
