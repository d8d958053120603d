#include "rock/bare_numbers.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "text/tokens.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

typedef struct {
    Tokens *tokens;
    int64_t taken;
    int64_t repeats; /* of `value`, still to be taken */
    double value;
} Numbers;

static void skip_title(Tokens *tokens)
{
    tokens_next(tokens);
    tokens->again = !isalpha((unsigned char)*tokens->word);
    if (!tokens->again)
        text_skip_line(tokens->text);
}

static bool has_more(Numbers *numbers)
{
    while (numbers->repeats == 0 && tokens_next(numbers->tokens) != TOKEN_END)
        if (numbers->tokens->kind != TOKEN_SLASH)
            numbers->repeats = tokens_number(numbers->tokens, &numbers->value);
        else if (text_peek(numbers->tokens->text) > ' ')
            text_fail(numbers->tokens->text, "'/' is not part of a number");
    return numbers->repeats > 0;
}

static void skip(Numbers *numbers, int64_t count)
{
    int64_t goal = numbers->taken + count;
    while (numbers->taken < goal && has_more(numbers)) {
        int64_t run = fewer(numbers->repeats, goal - numbers->taken);
        numbers->repeats -= run;
        numbers->taken += run;
        numbers->taken += tokens_skip_plain(numbers->tokens, goal - numbers->taken);
    }
}

static void keep(Numbers *numbers, int64_t count, Property property, Store *store)
{
    double *block = allocate(fewer(count, STORE_BLOCK), sizeof *block);
    for (int64_t first = 0; first < count && has_more(numbers); first += STORE_BLOCK) {
        int64_t held = 0;
        for (; held < fewer(count - first, STORE_BLOCK) && has_more(numbers); held++) {
            const char *fault = property_fault(property, numbers->value);
            if (fault)
                text_fail(numbers->tokens->text, "%s '%.60s' %s", property_name[property],
                          numbers->tokens->word, fault);
            block[held] = numbers->value;
            numbers->repeats--;
        }
        numbers->taken += held;
        store_write(store, first, held, block);
    }
    free(block);
}

Rock bare_numbers_read(const char *path, const char *name, const Layout *layout, Property wanted)
{
    Rock rock = {.bare = true, .usual_unit = 1};
    Numbers numbers = {.tokens = tokens_open(path, name)};
    skip_title(numbers.tokens);
    int64_t layer = layout_layer_cells(layout), cells = layer * layout->n[Z];
    int most = wanted == KXX ? TENSOR : 1, blocks = 0;
    for (; blocks < most && has_more(&numbers); blocks++) {
        Values *values = rock_define(&rock, wanted + blocks, NAN, format_text("%s", name));
        skip(&numbers, layer * layout->first_layer);
        keep(&numbers, layer * layout->layers, wanted + blocks, values->store);
        skip(&numbers, layer * (layout->n[Z] - layout->first_layer - layout->layers));
    }
    skip(&numbers, INT64_MAX / 2);
    tokens_close(numbers.tokens);
    if (numbers.taken != blocks * cells || !(blocks == 1 || blocks == AXES || blocks == TENSOR))
        fail("%s: holds %" PRId64 " numbers, but a grid of %d x %d x %d cells needs %" PRId64 "%s",
             name, numbers.taken, layout->n[X], layout->n[Y], layout->n[Z], cells,
             most > 1 ? ", or 3 or 6 times as many" : "");
    return rock;
}
