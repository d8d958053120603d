#include "input/rock/relperm_table.h"

#include "base/memory.h"
#include "input/text/rows.h"
#include "model/model.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <strings.h>

enum { CAPILLARY = 1 + PHASES, SWOF_COLUMNS };

typedef struct {
    double value; /* NaN for a default */
    int64_t line;
} Item;

typedef struct {
    Item *items; /* SWOF_COLUMNS for each row */
    int64_t count, capacity;
} Items;

static void add_item(const Text *text, Items *list, Item item)
{
    if (list->count == (int64_t)MOST_ROWS * SWOF_COLUMNS)
        text_fail(text, "the table is past the limit of %d rows", MOST_ROWS);
    list->items = reserve(list->items, &list->capacity, list->count + 1, sizeof item);
    list->items[list->count++] = item;
}

static const char *const END_DEFAULTS = "the table's first and last rows cannot hold defaults";

/* Defaults are interpolated in the saturation, as Eclipse does. Returns false if an end has one. */
static bool fill_defaults(Item (*row)[SWOF_COLUMNS], int rows, int column)
{
    if (isnan(row[0][column].value) || isnan(row[rows - 1][column].value))
        return false;
    for (int last = 0, next = 1; next < rows; next++) {
        if (isnan(row[next][column].value))
            continue;
        const Item *a = row[last], *b = row[next];
        double slope = (b[column].value - a[column].value) / (b->value - a->value);
        for (last++; last < next; last++)
            row[last][column].value = a[column].value + slope * (row[last]->value - a->value);
    }
    return true;
}

/* The first row that is out of order, for a message; otherwise the first or last, by its zero. */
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

static void check_row(const char *name, const Item *items)
{
    if (isnan(items[0].value))
        fail("%s:%" PRId64 ": a saturation cannot be left to a default", name, items[0].line);
    for (int c = 0; c <= PHASES; c++)
        if (items[c].value < 0 || items[c].value > 1)
            fail("%s:%" PRId64 ": %g is outside the range 0 to 1 of a %s", name, items[c].line,
                 items[c].value, c ? "relative permeability" : "saturation");
}

static void take_capillary(const char *name, Item (*row)[SWOF_COLUMNS], RelpermTable *table)
{
    for (int i = 0; i < table->count && !table->origin; i++)
        if (fabs(row[i][CAPILLARY].value) > 0)
            table->origin = format_text("%s:%" PRId64, name, row[i]->line);
    if (!table->origin)
        return;
    if (!fill_defaults(row, table->count, CAPILLARY))
        table->fault = format_text("%s:%" PRId64 ": %s", name, row[0]->line, END_DEFAULTS);
    table->capillary = allocate(table->count, sizeof(double));
    for (int i = 0; i < table->count && !table->fault; i++) {
        double value = table->capillary[i] = row[i][CAPILLARY].value;
        if (fabs(value) > UNBOUNDED || (i > 0 && value > table->capillary[i - 1]))
            table->fault =
                format_text("%s:%" PRId64 ": the capillary pressure %s", name, row[i]->line,
                            fabs(value) > UNBOUNDED ? "is past the limit of 1e30"
                                                    : "must not rise with the water saturation");
    }
}

/* Frees the items. */
static RelpermTable make_table(const Text *text, Items list)
{
    const char *name = text->name;
    Item(*row)[SWOF_COLUMNS] = (Item(*)[SWOF_COLUMNS])list.items;
    if (list.count % SWOF_COLUMNS != 0)
        text_fail(text, "the table has %" PRId64 " numbers, but needs rows of 4", list.count);
    if (list.count / SWOF_COLUMNS < 2)
        text_fail(text, "expected SWOF, or a table of two or more rows");
    int rows = (int)(list.count / SWOF_COLUMNS);
    for (int i = 0; i < rows; i++)
        check_row(name, row[i]);
    for (int p = 0; p < PHASES; p++)
        if (!fill_defaults(row, rows, 1 + p))
            fail("%s:%" PRId64 ": %s", name, row[0]->line, END_DEFAULTS);
    RelpermTable table = {.rows = allocate(rows, sizeof(RelpermRow)), .count = rows};
    for (int i = 0; i < rows; i++)
        table.rows[i] = (RelpermRow){row[i][0].value, {row[i][1].value, row[i][2].value}};
    const char *fault =
        fluid_fault(&(Fluid){.relperm = RELPERM_TABLE, .table = table.rows, .rows = rows});
    if (fault)
        fail("%s:%" PRId64 ": %s", name, row[suspect_row(table.rows, rows)]->line, fault);
    take_capillary(name, row, &table);
    free(list.items);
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
    Items list = {0};
    while (tokens_next(tokens) != TOKEN_SLASH && tokens->kind != TOKEN_END) {
        Item item = {.line = tokens->line};
        for (int64_t repeat = tokens_number(tokens, &item.value); repeat > 0; repeat--)
            add_item(tokens->text, &list, item);
    }
    return make_table(tokens->text, list);
}

/* In the order of SWOF. */
static const Heading headings[] = {{"sw s swat saturation watersaturation", PURE_NUMBER},
                                   {"krw", PURE_NUMBER},
                                   {"kro krow krn", PURE_NUMBER},
                                   {"pc pcow capillarypressure", PRESSURE},
                                   {0}};

/* A saturation by itself is a row with gaps, and no title. */
static bool is_data(const Row *row)
{
    if (row->filled == 1 && row->values == 1)
        return !(row->number[0] >= 1);
    return row->values > 1 && row->values >= row->words;
}

/* Finds each of SWOF's columns, or -1, and returns whether the header names all that are needed. */
static bool find_named_columns(const Rows *rows, int place[SWOF_COLUMNS])
{
    if (!row_fits(&rows->row, &rows->header))
        return false;
    for (int column = 0; column < rows->header.filled; column++) {
        char unit[UNIT_SIZE];
        int named = rows_heading(rows, column, headings, unit);
        if (named >= 0 && named <= PHASES && place[named] >= 0)
            rows_fail(rows, &rows->header, "columns %d and %d name the same quantity",
                      place[named] + 1, column + 1);
        if (named >= 0)
            place[named] = column;
    }
    return place[0] >= 0 && place[1] >= 0 && place[2] >= 0;
}

/* The same for columns in the order of SWOF, and returns whether there are three or four. */
static bool find_plain_columns(const Row *row, int place[SWOF_COLUMNS])
{
    int found = 0;
    place[CAPILLARY] = -1;
    for (int column = 0; column < row->filled; column++)
        if (*row_item(row, column) && found++ < SWOF_COLUMNS)
            place[found - 1] = column;
    return found == SWOF_COLUMNS - 1 || found == SWOF_COLUMNS;
}

static void take_unit(const Rows *rows, int column, RelpermTable *table)
{
    char unit[UNIT_SIZE];
    if (rows_heading(rows, column, headings, unit) != CAPILLARY || !*unit)
        return;
    table->unit = units_factor(unit, PRESSURE);
    if (table->unit > 0 || table->fault)
        return;
    char *complaint = units_complaint(unit, PRESSURE);
    table->fault =
        format_text("%s:%" PRId64 ": %s", rows->text->name, rows->header.line, complaint);
    free(complaint);
}

/* Other columns are passed over, but not in silence if they may be the capillary pressure. */
static void warn_of_lookalikes(const Rows *rows)
{
    for (int column = 0; column < rows->header.filled; column++) {
        const char *heading = row_item(&rows->header, column);
        if (strncasecmp(heading, "pc", 2) == 0 || strncasecmp(heading, "cap", 3) == 0)
            note("%s:%" PRId64 ": warning: the column '%.60s' is not used; a capillary pressure is "
                 "named as in 'Pc (bar)'",
                 rows->text->name, rows->header.line, heading);
    }
}

RelpermTable relperm_table_read(const char *path, const char *name)
{
    Rows *rows = rows_open(path, name);
    const Row *row = &rows->row;
    rows_find_data(rows, headings, is_data);
    int place[SWOF_COLUMNS] = {-1, -1, -1, -1}, width = row->values + row->words;
    bool named = find_named_columns(rows, place);
    if (named && place[CAPILLARY] < 0)
        warn_of_lookalikes(rows);
    Items list = {0};
    for (; row->count > 0; rows_next(rows)) {
        if (named ? !row_fits(row, &rows->header)
                  : !find_plain_columns(row, place) || row->values + row->words != width)
            rows_fail(rows, row,
                      "every row needs the same columns: saturation, krw, kro and, if any, the "
                      "capillary pressure");
        for (int c = 0; c < SWOF_COLUMNS; c++)
            add_item(rows->text, &list,
                     (Item){place[c] < 0 ? 0 : rows_number(rows, place[c]), row->line});
    }
    RelpermTable table = make_table(rows->text, list);
    if (table.capillary && place[CAPILLARY] < rows->header.filled)
        take_unit(rows, place[CAPILLARY], &table);
    rows_close(rows);
    return table;
}
