#include "rock/relperm_table.h"

#include "base/memory.h"
#include "model/model.h"
#include "text/spelling.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SWOF_COLUMNS = 4, MOST_COLUMNS = 64 };

typedef struct {
    double value; /* NaN for a default */
    int64_t line;
} Item;

typedef struct {
    Item *items; /* SWOF_COLUMNS for each row */
    int64_t count, capacity;
} Items;

static void add_item(const Tokens *tokens, Items *list, Item item)
{
    if (list->count == (int64_t)MOST_ROWS * SWOF_COLUMNS)
        text_fail(tokens->text, "the table is past the limit of %d rows", MOST_ROWS);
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
static void make_table(const Tokens *tokens, Items list, Fluid *fluid)
{
    const char *name = tokens->text->name;
    Item *items = list.items;
    int64_t count = list.count, capillary_line = 0;
    if (count % SWOF_COLUMNS != 0)
        text_fail(tokens->text, "the table has %" PRId64 " numbers, but needs rows of 4", count);
    if (count / SWOF_COLUMNS < 2)
        text_fail(tokens->text, "expected SWOF, or a table of two or more rows");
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
            add_item(tokens, &list, item);
    }
    make_table(tokens, list, fluid);
}

/* One line of a plain table. */
typedef struct {
    int64_t line;
    int count, numbers;
    double value[MOST_COLUMNS]; /* NaN for a word */
    int place[SWOF_COLUMNS];    /* of the word that names each of SWOF's columns, or -1 */
} Line;

/* The column that a heading such as "Sw" or "Pc(psi)" names, or -1. */
static int named_column(char *word)
{
    static const struct {
        const char *name;
        int column;
    } headings[] = {{"sw", 0},   {"s", 0},   {"saturation", 0}, {"krw", 1},  {"kro", 2},
                    {"krow", 2}, {"krn", 2}, {"pc", 3},         {"pcow", 3}, {NULL, -1}};
    word[strcspn(word, " ([")] = '\0';
    int row = spelling_index(word, &headings->name, sizeof *headings);
    return row < 0 ? -1 : headings[row].column;
}

static bool read_line(Tokens *tokens, Line *line)
{
    *line = (Line){.place = {-1, -1, -1, -1}};
    while (tokens_next(tokens) != TOKEN_END && !(tokens->starts_line && line->count > 0)) {
        if (tokens->kind == TOKEN_SLASH || strchr("([", *tokens->word) ||
            line->count == MOST_COLUMNS)
            continue;
        line->line = tokens->line;
        double *value = &line->value[line->count];
        if (!tokens_is_number(tokens) || tokens_number(tokens, value) != 1)
            *value = NAN;
        int column = named_column(tokens->word);
        if (column >= 0)
            line->place[column] = line->count;
        line->numbers += !isnan(*value);
        line->count++;
    }
    tokens->again = true;
    return line->count > 0;
}

/* The columns are SWOF's, in its order, unless a header names them. */
void relperm_table_read(const char *path, const char *name, Fluid *fluid)
{
    Tokens *tokens = tokens_open(path, name);
    Line line, header = {0};
    while (read_line(tokens, &line) && line.numbers < 2)
        if (line.place[0] >= 0 && line.place[1] >= 0 && line.place[2] >= 0)
            header = line;
    if (header.count != line.count)
        header =
            (Line){.count = line.count > 3 ? 4 : 3, .place = {0, 1, 2, line.count > 3 ? 3 : -1}};
    Items list = {0};
    for (; line.count > 0; read_line(tokens, &line))
        for (int c = 0; c < SWOF_COLUMNS; c++) {
            Item item = {header.place[c] < 0 ? 0 : line.value[header.place[c]], line.line};
            if (line.count != header.count)
                fail("%s:%" PRId64 ": every row needs the same columns: saturation, krw, kro and, "
                     "if any, the capillary pressure",
                     tokens->text->name, line.line);
            if (isnan(item.value))
                fail("%s:%" PRId64 ": column %d is not a number", tokens->text->name, line.line,
                     header.place[c] + 1);
            add_item(tokens, &list, item);
        }
    make_table(tokens, list, fluid);
    tokens_close(tokens);
}
