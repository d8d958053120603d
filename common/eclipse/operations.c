/* Keywords whose data are short records: boxes, and edits of arrays within boxes. */
#include "eclipse/arrays.h"

#include "base/numbers.h"

#include <math.h>

/* Reads a record's remaining numbers, up to its slash. Those that are left out are NaN. */
static void read_numbers(Deck *deck, const char *keyword, int most, double *numbers)
{
    for (int i = 0; i < most; i++)
        numbers[i] = NAN;
    for (int count = 0; tokens_next(deck->tokens) != TOKEN_SLASH;) {
        double value;
        if (deck->tokens->kind == TOKEN_END)
            text_fail(deck->tokens->text, "the file ends before the '/' of %s", keyword);
        int64_t repeat = tokens_number(deck->tokens, &value);
        if (repeat > most - count)
            text_fail(deck->tokens->text, "a record of %s is too long; is a '/' missing?", keyword);
        while (repeat--)
            numbers[count++] = value;
    }
}

/* A default keeps the box's limit as it is. */
static void move_box(const Deck *deck, const double limits[2 * AXES], Box *box)
{
    for (int a = 0; a < AXES; a++) {
        const double *pair = &limits[2 * a];
        double first = isnan(pair[0]) ? box->first[a] + 1 : pair[0];
        double last = isnan(pair[1]) ? box->last[a] + 1 : pair[1];
        if (first < 1 || first > last || last > deck->layout->n[a] || first != floor(first) ||
            last != floor(last))
            text_fail(deck->tokens->text,
                      "the box from %g to %g along %s does not lie in the grid's 1 to %d", first,
                      last, axis_name[a], deck->layout->n[a]);
        box->first[a] = (int)first - 1;
        box->last[a] = (int)last - 1;
    }
}

void deck_read_box(Deck *deck)
{
    double limits[2 * AXES];
    read_numbers(deck, "BOX", 2 * AXES, limits);
    deck->box = box_whole(deck->layout);
    move_box(deck, limits, &deck->box);
}

void deck_read_sizes(Deck *deck, const Keyword *keyword)
{
    const int *n = deck->layout->n;
    for (int a = 0; a < AXES;) {
        double size;
        tokens_next(deck->tokens);
        for (int64_t repeat = tokens_number(deck->tokens, &size); repeat-- && a < AXES; a++)
            if (!isnan(size) && size != n[a])
                text_fail(deck->tokens->text,
                          "%s has %g cells along %s, but the case's [grid] has %d", keyword->name,
                          size, axis_name[a], n[a]);
    }
    while (deck->tokens->kind != TOKEN_SLASH && deck->tokens->kind != TOKEN_END)
        tokens_next(deck->tokens);
}

static double operate(Operation operation, double value, double number)
{
    if (operation == EQUALS)
        return number;
    if (operation == COPY || isnan(value))
        return value;
    return operation == MULTIPLY   ? value * number
           : operation == ADD      ? value + number
           : operation == AT_LEAST ? greater(value, number)
                                   : lesser(value, number);
}

static void edit(Deck *deck, const Keyword *keyword, const Keyword *from, const Keyword *to,
                 const Box *box, double number)
{
    Operation operation = keyword->detail;
    bool has_values = from->kind == KEYWORD_PROPERTY &&
                      (deck->rock->of[from->detail].store || from->detail >= NET_TO_GROSS);
    if (!has_values && operation != EQUALS)
        text_fail(deck->tokens->text, "%s needs %s, which %s", keyword->name, from->name,
                  from->kind == KEYWORD_PROPERTY ? "has not been given yet" : "is not supported");
    if (!deck->rock->of[from->detail].store)
        deck_values(deck, from);
    Store *target = deck_values(deck, to)->store;
    for (int at[AXES] = {-1}, count; (count = box_next_run(box, at));) {
        double row[ROW_BLOCK];
        int64_t cell = deck_cell(deck, at);
        if (cell < 0)
            continue;
        store_read(deck->rock->of[from->detail].store, cell, count, row);
        for (int i = 0; i < count; i++)
            row[i] = operate(operation, row[i], number);
        store_write(target, cell, count, row);
    }
}

/* An array that is not stored can only be set, to values that can be checked. */
static void check_edit(const Deck *deck, const Keyword *keyword, const Keyword *to, const Box *box,
                       double number)
{
    Operation operation = keyword->detail;
    if (to->kind == KEYWORD_REFUSED)
        deck_refuse(deck, to);
    if (operation == MULTIPLY && number == 1)
        return;
    bool whole_layers = box->first[X] == 0 && box->last[X] == deck->layout->n[X] - 1 &&
                        box->first[Y] == 0 && box->last[Y] == deck->layout->n[Y] - 1;
    if (operation != EQUALS || (to->kind == KEYWORD_TOPS && !whole_layers))
        text_fail(deck->tokens->text, "%s of %s is not supported, and would change the answer",
                  keyword->name, to->name);
    for (int a = 0; a < AXES; a++)
        for (int at[AXES] = {box->first[X], box->first[Y], box->first[Z]}; at[a] <= box->last[a];
             at[a]++)
            deck_check_value(deck, to, at, number);
}

/* A record without a box has that of the record before it. */
void deck_read_operations(Deck *deck, const Keyword *keyword)
{
    Tokens *tokens = deck->tokens;
    bool copies = keyword->detail == COPY;
    Box box = deck->box;
    while (tokens_next(tokens) != TOKEN_SLASH && tokens->kind != TOKEN_END) {
        Keyword from = keyword_find(tokens->word), to = from;
        if (tokens_is_number(tokens) || (tokens->kind != TOKEN_QUOTED && tokens_ends_line(tokens) &&
                                         from.kind != KEYWORD_UNKNOWN))
            text_fail(tokens->text, "%s needs an array and its value, or a last '/', before '%s'",
                      keyword->name, from.name);
        if (copies && tokens_next(tokens) >= TOKEN_WORD)
            to = keyword_find(tokens->word);
        else if (copies)
            text_fail(tokens->text, "COPY needs the names of two arrays");
        double numbers[1 + 2 * AXES] = {0};
        read_numbers(deck, keyword->name, 2 * AXES + !copies, numbers + copies);
        if (isnan(numbers[0]))
            text_fail(tokens->text, "%s needs a number for %s", keyword->name, to.name);
        move_box(deck, numbers + 1, &box);
        if (to.kind == KEYWORD_PROPERTY)
            edit(deck, keyword, &from, &to, &box, numbers[0]);
        else if (to.kind == KEYWORD_UNKNOWN)
            deck_note_skipped(deck, &to);
        else
            check_edit(deck, keyword, &to, &box, numbers[0]);
    }
}
