#include "input/grdecl/arrays.h"

#include "base/memory.h"
#include "base/number_text.h"
#include "base/numbers.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

Box box_whole(const int n[AXES])
{
    return (Box){.last = {n[X] - 1, n[Y] - 1, n[Z] - 1}};
}

char *box_set(Box *box, const double limits[2 * AXES], const int n[AXES])
{
    bool given = false;
    for (int i = 0; i < 2 * AXES; i++)
        given |= !isnan(limits[i]);
    for (int a = 0; a < AXES && given; a++) {
        const double *pair = &limits[2 * a];
        double first = isnan(pair[0]) ? 1 : pair[0], last = isnan(pair[1]) ? n[a] : pair[1];
        if (first < 1 || first > last || last > n[a] || first != floor(first) ||
            last != floor(last))
            return format_text("the box from %g to %g along %s does not lie in the grid's 1 to %d",
                               first, last, axis_name[a], n[a]);
        box->first[a] = (int)first - 1;
        box->last[a] = (int)last - 1;
    }
    return NULL;
}

int box_next_run(const Box *box, int at[AXES])
{
    bool found = at[X] < 0;
    if (found)
        memcpy(at, box->first, sizeof box->first);
    for (int a = 0; a < AXES && !found; a++) {
        at[a] += a == X ? ROW_BLOCK : 1;
        found = at[a] <= box->last[a];
        at[a] = found ? at[a] : box->first[a];
    }
    return found ? (int)fewer(box->last[X] - at[X] + 1, ROW_BLOCK) : 0;
}

int64_t arrays_cell(const Arrays *arrays, const int at[AXES])
{
    const Layout *layout = arrays->layout;
    int64_t layer = at[Z] - layout->first_layer;
    if (layer < 0 || layer >= layout->layers)
        return -1;
    return at[X] + layout->n[X] * (at[Y] + layout->n[Y] * layer);
}

Values *arrays_values(Arrays *arrays, const Keyword *keyword)
{
    Values *values = &arrays->rock->of[keyword->detail];
    char *origin = format_text("%s:%" PRId64 ": %s", arrays->tokens->text->name,
                               arrays->tokens->line, keyword->name);
    if (!values->store)
        return rock_define(arrays->rock, keyword->detail, keyword->detail >= NET_TO_GROSS ? 1 : NAN,
                           origin);
    free(values->origin);
    values->origin = origin;
    return values;
}

/* A GRDECL file does not say which unit of length it has, so metres, feet and centimetres all
 * pass. */
static void check_width(const Arrays *arrays, const Keyword *keyword, int position, double value)
{
    const double tolerance = 1e-3;
    const Layout *layout = arrays->layout;
    int axis = keyword->detail, refine = layout->refine[axis];
    int kept = position - (axis == Z ? layout->first_layer : 0);
    if (kept < 0 || kept >= layout->grid->n[axis] / refine)
        return;
    double width = refine * grid_width(layout->grid, axis, kept * refine);
    for (int u = 0; u < COUNT_OF(usual_length_units); u++)
        if (fabs(value * usual_length_units[u] - width) <= tolerance * width)
            return;
    text_fail(arrays->tokens->text,
              "%s gives cell %d along %s the width %g, but the case's [grid] gives %g m",
              keyword->name, position + 1, axis_name[axis], value, width);
}

void arrays_check_value(const Arrays *arrays, const Keyword *keyword, const int at[AXES],
                        double value)
{
    if (keyword->kind == KEYWORD_NEUTRAL && value != 1)
        keyword_refuse(arrays->tokens, keyword);
    if (keyword->kind == KEYWORD_WIDTHS || keyword->kind == KEYWORD_WIDTH_LIST)
        check_width(arrays, keyword, at[keyword->detail], value);
}

/* The values of an array, one at a time. */
typedef struct {
    Tokens *tokens;
    int64_t taken, repeats;
    double value;
    DiskArray *top; /* the values for the top layer, if those below may follow them */
    bool has_gaps;  /* cells below the top layer may be left without a value */
} Stream;

/* The data end at a slash, at the next keyword or with the file. */
static bool stream_has_more(Stream *stream)
{
    Tokens *tokens = stream->tokens;
    if (stream->repeats > 0)
        return true;
    TokenKind kind = tokens_next(tokens);
    if (kind == TOKEN_END || kind == TOKEN_SLASH ||
        (!starts_number(*tokens->word) && keyword_find(tokens->word).kind != KEYWORD_UNKNOWN)) {
        tokens->again = true;
        return false;
    }
    stream->repeats = tokens_number(tokens, &stream->value);
    return true;
}

/* Fills part of a row, starting at the cell `at`. A default leaves its cell as it was. */
static void read_run(Arrays *arrays, const Keyword *keyword, Stream *stream, const int at[AXES],
                     int count)
{
    double row[ROW_BLOCK], given[ROW_BLOCK];
    int64_t cell = keyword->kind == KEYWORD_PROPERTY ? arrays_cell(arrays, at) : -1;
    DiskArray *store = cell >= 0 ? arrays->rock->of[keyword->detail].store : NULL;
    if (store)
        disk_array_read(store, cell, count, row);
    int i = 0;
    for (; i < count && stream_has_more(stream); i++, stream->taken++) {
        stream->repeats--;
        given[i] = stream->value;
        stream->has_gaps |= isnan(stream->value);
        if (isnan(stream->value))
            continue;
        row[i] = stream->value;
        arrays_check_value(arrays, keyword, (int[AXES]){at[X] + i, at[Y], at[Z]}, stream->value);
    }
    if (store)
        disk_array_write(store, cell, count, row);
    if (stream->top && at[Z] == 0)
        disk_array_write(stream->top, at[X] + (int64_t)arrays->layout->n[X] * at[Y], i, given);
}

/* As in OPM Flow, a cell that has no value yet takes that of the top layer. */
static void copy_top_layer(const Arrays *arrays, const DiskArray *top, DiskArray *store)
{
    Box below = arrays->box;
    below.first[Z] = arrays->layout->first_layer;
    below.last[Z] = below.first[Z] + arrays->layout->layers - 1;
    for (int at[AXES] = {-1}, count; (count = box_next_run(&below, at));) {
        double row[ROW_BLOCK], above[ROW_BLOCK];
        disk_array_read(top, at[X] + (int64_t)arrays->layout->n[X] * at[Y], count, above);
        disk_array_read(store, arrays_cell(arrays, at), count, row);
        for (int i = 0; i < count; i++)
            row[i] = isnan(row[i]) ? above[i] : row[i];
        disk_array_write(store, arrays_cell(arrays, at), count, row);
    }
}

static bool follows_top_layer(const Keyword *keyword)
{
    return keyword->kind == KEYWORD_PROPERTY &&
           (keyword->detail <= KZZ || keyword->detail == POROSITY);
}

/* TOPS may stop after the first layer. */
static void check_tops(const Arrays *arrays, const Keyword *keyword, Stream *stream)
{
    const Box *box = &arrays->box;
    int64_t layer =
        (int64_t)(box->last[X] - box->first[X] + 1) * (box->last[Y] - box->first[Y] + 1);
    for (double level = 0; stream_has_more(stream); stream->repeats = 0) {
        if (stream->taken > 0 && fabs(stream->value - level) > 1e-6 * fabs(level))
            keyword_refuse(arrays->tokens, keyword);
        level = stream->value;
        stream->taken = (stream->taken + stream->repeats) % layer;
    }
}

void arrays_read(Arrays *arrays, const Keyword *keyword)
{
    Stream stream = {.tokens = arrays->tokens};
    if (keyword->kind == KEYWORD_TOPS) {
        check_tops(arrays, keyword, &stream);
        return;
    }
    if (keyword->kind == KEYWORD_PROPERTY)
        arrays_values(arrays, keyword);
    Box box = arrays->box;
    if (follows_top_layer(keyword) && box.first[Z] == 0)
        stream.top = disk_array_create(NAN);
    stream.has_gaps = box.last[Z] < arrays->layout->n[Z] - 1;
    int64_t cells = 1, line = arrays->tokens->line;
    for (int a = 0; a < AXES; a++) {
        if (keyword->kind == KEYWORD_WIDTH_LIST && a != keyword->detail)
            box.last[a] = box.first[a];
        cells *= box.last[a] - box.first[a] + 1;
    }
    for (int at[AXES] = {-1}, count; (count = box_next_run(&box, at)) && stream_has_more(&stream);)
        read_run(arrays, keyword, &stream, at, count);
    for (; stream_has_more(&stream); stream.repeats = 0)
        stream.taken = fewer(stream.taken + stream.repeats, INT64_MAX / 2);
    if (stream.taken != cells)
        fail("%s:%" PRId64 ": %s has %" PRId64 " values, but %d x %d x %d cells need %" PRId64,
             arrays->tokens->text->name, line, keyword->name, stream.taken,
             box.last[X] - box.first[X] + 1, box.last[Y] - box.first[Y] + 1,
             box.last[Z] - box.first[Z] + 1, cells);
    if (stream.top && stream.has_gaps)
        copy_top_layer(arrays, stream.top, arrays->rock->of[keyword->detail].store);
    disk_array_free(stream.top);
}
