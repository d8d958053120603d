#include "rock/relperm_table.h"

#include "base/memory.h"
#include "model/model.h"
#include "text/rows.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { SWOF_COLUMNS = 4 };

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

/* Defaults are interpolated in the saturation, as Eclipse does. */
static void fill_defaults(const char *name, RelpermRow *table, int rows, int phase, int64_t line)
{
    if (isnan(table[0].relperm[phase]) || isnan(table[rows - 1].relperm[phase]))
        fail("%s:%" PRId64 ": the table's first and last rows cannot hold defaults", name, line);
    for (int last = 0, row = 1; row < rows; row++) {
        if (isnan(table[row].relperm[phase]))
            continue;
        const RelpermRow *a = &table[last], *b = &table[row];
        double slope = (b->relperm[phase] - a->relperm[phase]) / (b->saturation - a->saturation);
        for (last++; last < row; last++)
            table[last].relperm[phase] =
                a->relperm[phase] + slope * (table[last].saturation - a->saturation);
    }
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

static RelpermRow make_row(const char *name, const Item *items)
{
    if (isnan(items[0].value))
        fail("%s:%" PRId64 ": a saturation cannot be left to a default", name, items[0].line);
    for (int c = 0; c <= PHASES; c++)
        if (items[c].value < 0 || items[c].value > 1)
            fail("%s:%" PRId64 ": %g is outside the range 0 to 1 of a %s", name, items[c].line,
                 items[c].value, c ? "relative permeability" : "saturation");
    return (RelpermRow){items[0].value, {items[1].value, items[2].value}};
}

/* Frees the items. */
static void make_table(const Text *text, Items list, Fluid *fluid)
{
    const char *name = text->name;
    Item *items = list.items;
    int64_t count = list.count, capillary_line = 0;
    if (count % SWOF_COLUMNS != 0)
        text_fail(text, "the table has %" PRId64 " numbers, but needs rows of 4", count);
    if (count / SWOF_COLUMNS < 2)
        text_fail(text, "expected SWOF, or a table of two or more rows");
    int rows = fluid->rows = (int)(count / SWOF_COLUMNS);
    fluid->table = allocate(rows, sizeof *fluid->table);
    for (int row = 0; row < rows; row++) {
        const Item *first = items + (int64_t)row * SWOF_COLUMNS;
        fluid->table[row] = make_row(name, first);
        if (fabs(first[SWOF_COLUMNS - 1].value) > 0 && !capillary_line)
            capillary_line = first->line;
    }
    for (int p = 0; p < PHASES; p++)
        fill_defaults(name, fluid->table, rows, p, items[0].line);
    if (fluid_fault(fluid))
        fail("%s:%" PRId64 ": %s", name,
             items[(int64_t)suspect_row(fluid->table, rows) * SWOF_COLUMNS].line,
             fluid_fault(fluid));
    if (capillary_line)
        note("%s:%" PRId64 ": warning: the table's capillary pressure is ignored, since the model "
             "has none",
             name, capillary_line);
    free(items);
}

void relperm_table_scan(Tokens *tokens, Fluid *fluid)
{
    Items list = {0};
    while (tokens_next(tokens) != TOKEN_SLASH && tokens->kind != TOKEN_END) {
        Item item = {.line = tokens->line};
        for (int64_t repeat = tokens_number(tokens, &item.value); repeat > 0; repeat--)
            add_item(tokens->text, &list, item);
    }
    make_table(tokens->text, list, fluid);
}

/* In the order of SWOF. */
static const Heading headings[] = {{"sw s swat saturation watersaturation", PURE_NUMBER},
                                   {"krw", PURE_NUMBER},
                                   {"kro krow krn", PURE_NUMBER},
                                   {"pc pcow", PRESSURE},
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
    place[SWOF_COLUMNS - 1] = -1;
    for (int column = 0; column < row->filled; column++)
        if (*row_item(row, column) && found++ < SWOF_COLUMNS)
            place[found - 1] = column;
    return found == SWOF_COLUMNS - 1 || found == SWOF_COLUMNS;
}

void relperm_table_read(const char *path, const char *name, Fluid *fluid)
{
    Rows *rows = rows_open(path, name);
    const Row *row = &rows->row;
    rows_find_data(rows, headings, is_data);
    int place[SWOF_COLUMNS] = {-1, -1, -1, -1}, width = row->values + row->words;
    bool named = find_named_columns(rows, place);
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
    make_table(rows->text, list, fluid);
    rows_close(rows);
}
