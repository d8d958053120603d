/* Files that hold nothing but numbers, as SPE10's do: one for each cell, with x running fastest.
 * Permeability may have one, three or six such blocks: k, or xx yy zz, or those and xy xz yz. */
#include "input/rock/columns.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "input/text/tokens.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

typedef struct {
    Tokens *tokens;
    int64_t taken;     /* how many have been skipped or stored */
    int64_t last_line; /* of those */
    bool allows_slash; /* at the end; not under several titles, which may be unknown keywords */
    int64_t repeats;   /* of `value`, still to be taken */
    double value;
} Numbers;

static bool has_more(Numbers *numbers)
{
    while (numbers->repeats == 0 && tokens_next(numbers->tokens) != TOKEN_END)
        if (numbers->tokens->kind != TOKEN_SLASH)
            numbers->repeats = tokens_number(numbers->tokens, &numbers->value);
        else if (!numbers->allows_slash || text_peek(numbers->tokens->text) > ' ')
            text_fail(numbers->tokens->text, "'/' is not part of a number");
    return numbers->repeats > 0;
}

static void skip_numbers(Numbers *numbers, int64_t count)
{
    int64_t goal = numbers->taken + count;
    while (numbers->taken < goal && has_more(numbers)) {
        int64_t run = fewer(numbers->repeats, goal - numbers->taken);
        numbers->repeats -= run;
        numbers->taken += run;
        numbers->taken += tokens_skip_plain(numbers->tokens, goal - numbers->taken);
        numbers->last_line = numbers->tokens->text->line;
    }
}

static void store_numbers(Numbers *numbers, int64_t count, Property property, DiskArray *store)
{
    double *block = allocate(fewer(count, DISK_BLOCK), sizeof *block);
    for (int64_t first = 0; first < count && has_more(numbers); first += DISK_BLOCK) {
        int64_t held = 0;
        for (; held < fewer(count - first, DISK_BLOCK) && has_more(numbers); held++) {
            const char *fault = property_fault(property, numbers->value);
            if (fault)
                text_fail(numbers->tokens->text, "%s '%.60s' %s", property_name[property],
                          numbers->tokens->word, fault);
            block[held] = numbers->value;
            numbers->repeats--;
            numbers->last_line = numbers->tokens->line;
        }
        numbers->taken += held;
        disk_array_write(store, first, held, block);
    }
    free(block);
}

/* A file with a line of 3 or 6 numbers for each cell may hold columns that lack their header. It is
 * taken for blocks only if the grid's rows have just that many cells. */
static void check_not_columns(const char *name, const Row *first, const Layout *layout)
{
    int row = layout->n[X] > 1 ? layout->n[X] : layout->n[Y] > 1 ? layout->n[Y] : layout->n[Z];
    const char *header = first->values == AXES ? "kx ky kz" : "kx ky kz kxy kxz kyz";
    if (row != first->values)
        fail_at_line(
            name, first->line,
            "has a line of %d numbers for each cell, which may be columns or blocks; "
            "name the columns in a header such as '%s', or give blocks one number to a line",
            first->values, header);
    note("%s:%" PRId64
         ": warning: is read as %d blocks; if these are columns, they need a header such as '%s'",
         name, first->line, first->values, header);
}

Rock bare_numbers_read(const char *path, const char *name, const Layout *layout, Property wanted)
{
    Rock rock = {.needs_unit = true, .isotropic = true, .usual_unit = 1};
    DataTable *start = columns_open(path, name);
    const Row *first = &start->row;
    Numbers numbers = {.tokens = tokens_open(path, name), .allows_slash = start->titles < 2};
    for (Text *text = numbers.tokens->text; text->line < first->line; text_take(text))
        text_skip_line(text);
    int64_t layer = layout_layer_cells(layout), cells = layer * layout->n[Z];
    int most = wanted == KXX ? TENSOR : 1, blocks = 0;
    for (; blocks < most && has_more(&numbers); blocks++) {
        Values *values = rock_define(&rock, wanted + blocks, NAN, format_text("%s", name));
        skip_numbers(&numbers, layer * layout->first_layer);
        store_numbers(&numbers, layer * layout->layers, wanted + blocks, values->store);
        skip_numbers(&numbers, layer * (layout->n[Z] - layout->first_layer - layout->layers));
    }
    skip_numbers(&numbers, INT64_MAX / 2);
    tokens_close(numbers.tokens);
    if (numbers.taken != blocks * cells || !(blocks == 1 || blocks == AXES || blocks == TENSOR))
        fail("%s: holds %" PRId64 " numbers%s, but a grid of %d x %d x %d cells needs %" PRId64
             "%s",
             name, numbers.taken,
             start->titles ? format_text(" from line %" PRId64 " on", first->line) : "",
             layout->n[X], layout->n[Y], layout->n[Z], cells,
             most > 1 ? ", or 3 or 6 times as many" : "");
    if (blocks > 1 && cells > 1 && first->values == blocks &&
        numbers.last_line - first->line + 1 >= cells)
        check_not_columns(name, first, layout);
    data_table_close(start);
    return rock;
}
