#include "input/relperm_table.h"

#include "base/memory.h"
#include "input/eclipse.h"
#include "input/number.h"
#include "model/model.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <strings.h>

typedef struct {
    double value; /* NaN for a default */
    int64_t line;
} Item;

static Item *read_items(Tokens *tokens, int64_t *count)
{
    int64_t capacity = 0;
    Item *items = reserve(NULL, &capacity, 1, sizeof *items);
    for (*count = 0; tokens_next(tokens) != TOKEN_SLASH && tokens->kind != TOKEN_END;) {
        Item item = {.line = tokens->line};
        int64_t repeat = tokens_number(tokens, &item.value);
        if (*count + repeat > (int64_t)MOST_ROWS * (SWOF_COLUMNS - 1))
            text_fail(tokens->text, "the table is past the limit of %d numbers",
                      MOST_ROWS * (SWOF_COLUMNS - 1));
        items = reserve(items, &capacity, *count + repeat, sizeof *items);
        while (repeat--)
            items[(*count)++] = item;
    }
    return items;
}

/* Plain rows have one line each, unless the whole table is on one. */
static int count_columns(const char *name, const Item *items, int64_t count)
{
    int64_t columns = 0;
    while (columns < count && items[columns].line == items[0].line)
        columns++;
    if (columns == count)
        return SWOF_COLUMNS;
    for (int64_t i = 1; i < count; i++)
        if ((items[i].line > items[i - 1].line) != (i % columns == 0) ||
            columns < SWOF_COLUMNS - 1 || columns > SWOF_COLUMNS)
            fail("%s:%" PRId64 ": every row needs the same three or four numbers: "
                 "saturation, krw, kro and, if any, the capillary pressure",
                 name, items[i - 1].line);
    return (int)columns;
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

void relperm_table_scan(Tokens *tokens, int columns, Fluid *fluid)
{
    const char *name = tokens->text->name;
    int64_t count, capillary_line = 0;
    Item *items = read_items(tokens, &count);
    columns = columns ? columns : count_columns(name, items, count);
    if (count % columns != 0 || count < 2 * (int64_t)columns)
        text_fail(tokens->text,
                  "the table has %" PRId64 " numbers, but needs two or more rows of %d", count,
                  columns);
    int rows = fluid->rows = (int)(count / columns);
    fluid->table = allocate(rows, sizeof *fluid->table);
    for (int row = 0; row < rows; row++) {
        const Item *first = items + (int64_t)row * columns;
        fluid->table[row] = make_row(name, first);
        if (columns == SWOF_COLUMNS && fabs(first[columns - 1].value) > 0 && !capillary_line)
            capillary_line = first->line;
    }
    for (int p = 0; p < PHASES; p++)
        fill_defaults(name, fluid->table, rows, p, items[0].line);
    if (fluid_fault(fluid))
        fail("%s:%" PRId64 ": %s", name,
             items[(int64_t)suspect_row(fluid->table, rows) * columns].line, fluid_fault(fluid));
    if (capillary_line)
        note("%s:%" PRId64 ": warning: the table's capillary pressure is ignored, since the model "
             "has none",
             name, capillary_line);
    free(items);
}

static bool has_keywords(const char *path, const char *name)
{
    Tokens *tokens = tokens_open(path, name);
    bool found = false;
    while (!found && tokens_next(tokens) != TOKEN_END)
        found = tokens->starts_line && tokens->kind == TOKEN_WORD &&
                (!strcasecmp(tokens->word, "SWOF") || !strcasecmp(tokens->word, "INCLUDE") ||
                 !strcasecmp(tokens->word, "SWFN"));
    tokens_close(tokens);
    return found;
}

void relperm_table_read(const char *path, const char *name, Fluid *fluid)
{
    if (has_keywords(path, name)) {
        eclipse_read_table(path, name, fluid);
    } else {
        Tokens *tokens = tokens_open(path, name);
        while (tokens_next(tokens) != TOKEN_END && !starts_number(*tokens->word))
            text_skip_line(tokens->text);
        tokens->again = true;
        if (tokens->kind != TOKEN_END)
            relperm_table_scan(tokens, 0, fluid);
        if (tokens_next(tokens) != TOKEN_END)
            text_fail(tokens->text, "'%.60s' follows the end of the table", tokens->word);
        tokens_close(tokens);
    }
    if (!fluid->table)
        fail("%s: holds no SWOF table", name);
}
