#include "input/grdecl/arrays.h"

#include "base/numbers.h"

#include <math.h>

/* Reads a record's remaining numbers, up to its slash. Those that are left out are NaN. */
static void read_numbers(Arrays *arrays, const char *keyword, int most, double *numbers)
{
    for (int i = 0; i < most; i++)
        numbers[i] = NAN;
    for (int count = 0; tokens_next(arrays->tokens) != TOKEN_SLASH;) {
        double value;
        if (arrays->tokens->kind == TOKEN_END)
            text_fail(arrays->tokens->text, "the file ends before the '/' of %s", keyword);
        int64_t repeat = tokens_number(arrays->tokens, &value);
        if (repeat > most - count)
            text_fail(arrays->tokens->text, "a record of %s is too long; is a '/' missing?",
                      keyword);
        while (repeat--)
            numbers[count++] = value;
    }
}

static void move_box(const Arrays *arrays, const double limits[2 * AXES], Box *box)
{
    const char *fault = box_set(box, limits, arrays->layout->n);
    if (fault)
        text_fail(arrays->tokens->text, "%s", fault);
}

void operations_read_box(Arrays *arrays)
{
    double limits[2 * AXES];
    read_numbers(arrays, "BOX", 2 * AXES, limits);
    move_box(arrays, limits, &arrays->box);
}

void operations_check_sizes(Arrays *arrays, const Keyword *keyword)
{
    const int *n = arrays->layout->n;
    for (int a = 0; a < AXES;) {
        double size;
        tokens_next(arrays->tokens);
        for (int64_t repeat = tokens_number(arrays->tokens, &size); repeat-- && a < AXES; a++)
            if (!isnan(size) && size != n[a])
                text_fail(arrays->tokens->text,
                          "%s has %g cells along %s, but the case's [grid] has %d", keyword->name,
                          size, axis_name[a], n[a]);
    }
    while (arrays->tokens->kind != TOKEN_SLASH && arrays->tokens->kind != TOKEN_END)
        tokens_next(arrays->tokens);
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

static void edit(Arrays *arrays, const Keyword *keyword, const Keyword *from, const Keyword *to,
                 const Box *box, double number)
{
    Operation operation = keyword->detail;
    bool has_values = from->kind == KEYWORD_PROPERTY &&
                      (arrays->rock->of[from->detail].store || from->detail >= NET_TO_GROSS);
    if (!has_values && operation != EQUALS)
        text_fail(arrays->tokens->text, "%s needs %s, which %s", keyword->name, from->name,
                  from->kind == KEYWORD_PROPERTY ? "has not been given yet" : "is not supported");
    if (!arrays->rock->of[from->detail].store)
        arrays_values(arrays, from);
    DiskArray *target = arrays_values(arrays, to)->store;
    for (int at[AXES] = {-1}, count; (count = box_next_run(box, at));) {
        double row[ROW_BLOCK];
        int64_t cell = arrays_cell(arrays, at);
        if (cell < 0)
            continue;
        disk_array_read(arrays->rock->of[from->detail].store, cell, count, row);
        for (int i = 0; i < count; i++)
            row[i] = operate(operation, row[i], number);
        disk_array_write(target, cell, count, row);
    }
}

/* An array that is not stored can only be set, to values that can be checked. */
static void check_edit(const Arrays *arrays, const Keyword *keyword, const Keyword *to,
                       const Box *box, double number)
{
    Operation operation = keyword->detail;
    if (to->kind == KEYWORD_REFUSED)
        keyword_refuse(arrays->tokens, to);
    if (operation == MULTIPLY && number == 1)
        return;
    bool whole_layers = box->first[X] == 0 && box->last[X] == arrays->layout->n[X] - 1 &&
                        box->first[Y] == 0 && box->last[Y] == arrays->layout->n[Y] - 1;
    if (operation != EQUALS || (to->kind == KEYWORD_TOPS && !whole_layers))
        text_fail(arrays->tokens->text, "%s of %s is not supported, and would change the answer",
                  keyword->name, to->name);
    for (int a = 0; a < AXES; a++)
        for (int at[AXES] = {box->first[X], box->first[Y], box->first[Z]}; at[a] <= box->last[a];
             at[a]++)
            arrays_check_value(arrays, to, at, number);
}

/* A record without a box has that of the record before it. */
void operations_read(Arrays *arrays, const Keyword *keyword)
{
    Tokens *tokens = arrays->tokens;
    bool copies = keyword->detail == COPY;
    Box box = arrays->box;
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
        read_numbers(arrays, keyword->name, 2 * AXES + !copies, numbers + copies);
        if (isnan(numbers[0]))
            text_fail(tokens->text, "%s needs a number for %s", keyword->name, to.name);
        move_box(arrays, numbers + 1, &box);
        if (to.kind == KEYWORD_PROPERTY)
            edit(arrays, keyword, &from, &to, &box, numbers[0]);
        else if (to.kind == KEYWORD_UNKNOWN)
            skipped_add(&arrays->skipped, arrays->tokens, &to);
        else
            check_edit(arrays, keyword, &to, &box, numbers[0]);
    }
}
