#include "files/output.h"

#include "base/memory.h"
#include "base/stopwatch.h"
#include "base/team.h"
#include "base/tool.h"
#include "files/sink.h"

#include <netcdf.h>
#include <stdlib.h>
#include <string.h>

enum { HISTORY_LINES = 12 };

typedef struct {
    const Variable *variable;
    int id;       /* -1 for a variable that is left out */
    void *values; /* of a small variable, or the context of `write` */
    void (*write)(Output *output, const char *variable, const void *context);
} Item;

struct Output {
    Sink sink;
    const Input *source;
    Level keep;
    Item *items;
    int64_t item_count, item_capacity;
    char **empty; /* dimensions of length 0, which the classic formats cannot hold */
    int64_t empty_count, empty_capacity;
    bool laid_out;
};

/* The command that made the model, and then the latest ones, so that it does not grow with every
 * step. It has no dates, so that a run can be repeated bit for bit. */
static void write_history(Output *output)
{
    if (!*tool_command())
        return;
    char *past = output->source ? input_text(output->source, NULL, "history") : NULL;
    int lines = 1;
    for (const char *c = past; c && *c; c++)
        lines += *c == '\n';
    for (; lines >= HISTORY_LINES; lines--) {
        char *second = strchr(past, '\n');
        char *third = strchr(second + 1, '\n');
        memmove(second, third, strlen(third) + 1);
    }
    char *history = format_text("%s%s%s", past ? past : "", past ? "\n" : "", tool_command());
    output_text(output, "history", history);
    free(history);
    free(past);
}

Output *output_create(const char *path, const Input *source, Level keep)
{
    const char *phase = stopwatch_switch("files");
    Output *output = allocate(1, sizeof *output);
    *output = (Output){.sink = sink_create(path), .source = source, .keep = keep};
    if (source)
        sink_copy_attributes(&output->sink, NC_GLOBAL, source, NC_GLOBAL);
    output_text(output, "Conventions", "CF-1.8");
    if (nc_inq_attid(output->sink.id, NC_GLOBAL, "format_version", NULL) != NC_NOERR)
        output_setting(output, "format_version", 1);
    write_history(output);
    stopwatch_switch(phase);
    return output;
}

static void put_text(const Sink *sink, int variable, const char *attribute, const char *text)
{
    sink_check(sink, nc_put_att_text(sink->id, variable, attribute, strlen(text), text), attribute);
}

void output_text(Output *output, const char *attribute, const char *text)
{
    put_text(&output->sink, NC_GLOBAL, attribute, text);
}

void output_setting(Output *output, const char *attribute, double value)
{
    nc_type type = value > -1e9 && value < 1e9 && value == (int)value ? NC_INT : NC_DOUBLE;
    sink_check(&output->sink,
               nc_put_att_double(output->sink.id, NC_GLOBAL, attribute, type, 1, &value),
               attribute);
}

void output_dimension(Output *output, const char *name, int64_t length)
{
    if (length > 0) {
        sink_dimension(&output->sink, name, length);
        return;
    }
    output->empty =
        reserve(output->empty, &output->empty_capacity, output->empty_count + 1, sizeof(char *));
    output->empty[output->empty_count++] = format_text("%s", name);
}

static int64_t length_of(const Output *output, const char *dimension)
{
    for (int64_t i = 0; i < output->empty_count; i++)
        if (strcmp(output->empty[i], dimension) == 0)
            return 0;
    int id;
    size_t length;
    if (nc_inq_dimid(output->sink.id, dimension, &id) != NC_NOERR)
        return output->source ? input_length(output->source, dimension) : 0;
    sink_check(&output->sink, nc_inq_dimlen(output->sink.id, id, &length), dimension);
    return (int64_t)length;
}

static Item *find_item(const Output *output, const char *name)
{
    for (int64_t i = 0; i < output->item_count; i++)
        if (strcmp(output->items[i].variable->name, name) == 0)
            return &output->items[i];
    return NULL;
}

static Item *add_item(Output *output, const char *name)
{
    if (output->laid_out || find_item(output, name))
        fail("'%s' is written twice, or declared too late", name);
    output->items =
        reserve(output->items, &output->item_capacity, output->item_count + 1, sizeof(Item));
    Item *item = &output->items[output->item_count++];
    *item = (Item){.variable = catalogue_get(name), .id = -1};
    return item;
}

/* Defines an item's variable, with `letters` more along a last dimension if it holds names.
 * Returns its number of values. */
static int64_t define(Output *output, Item *item, int64_t letters)
{
    const Variable *variable = item->variable;
    const Sink *sink = &output->sink;
    char names[MOST_DIMENSIONS][NAME_SIZE];
    int ids[MOST_DIMENSIONS + 1];
    int rank = variable_dimensions(variable, names);
    int64_t total = 1;
    for (int d = 0; d < rank; d++)
        total *= length_of(output, names[d]);
    if (total == 0)
        return 0;
    for (int d = 0; d < rank; d++)
        ids[d] = sink_dimension(sink, names[d], length_of(output, names[d]));
    if (letters > 0) {
        char *name = format_text("letters_%d", (int)letters);
        ids[rank++] = sink_dimension(sink, name, letters);
        free(name);
    }
    item->id = sink_variable(sink, variable->name, storage_type(variable->storage), rank, ids);
    put_text(sink, item->id, "units", variable->units);
    put_text(sink, item->id, "long_name", variable->meaning);
    if (strcmp(variable->name, "z") == 0 || strcmp(variable->name, "z_face") == 0)
        put_text(sink, item->id, "positive", "down");
    if (letters > 0)
        put_text(sink, item->id, "_Encoding", "utf-8");
    return total;
}

void output_put(Output *output, const char *variable, const void *values)
{
    Item *item = add_item(output, variable);
    int64_t total = define(output, item, 0);
    item->values = duplicate(values, total, storage_size(item->variable->storage));
}

void output_scalar(Output *output, const char *variable, double value)
{
    if (catalogue_get(variable)->storage == AS_INT)
        output_put(output, variable, &(int){(int)value});
    else
        output_put(output, variable, &value);
}

void output_names(Output *output, const char *variable, char *const *names, int count)
{
    size_t width = 1;
    for (int i = 0; i < count; i++)
        width = strlen(names[i]) > width ? strlen(names[i]) : width;
    char *letters = allocate(count, width);
    for (int i = 0; i < count; i++)
        memcpy(letters + i * width, names[i], strlen(names[i]));
    Item *item = add_item(output, variable);
    define(output, item, (int64_t)width);
    item->values = letters;
}

void output_drop(Output *output, const char *variable)
{
    add_item(output, variable);
}

void output_declare(Output *output, const char *variable)
{
    define(output, add_item(output, variable), 0);
}

void output_defer(Output *output, const char *variable,
                  void (*write)(Output *output, const char *variable, const void *context),
                  void *context)
{
    Item *item = add_item(output, variable);
    define(output, item, 0);
    item->write = write;
    item->values = context;
}

/* A foreign variable goes wherever the state goes, unless it describes the lines. */
static Level level_of(const Input *source, int id, const char *name)
{
    if (catalogue_find(name))
        return catalogue_get(name)->level;
    int rank, dimensions[NC_MAX_VAR_DIMS];
    input_check(source, nc_inq_var(source->id, id, NULL, NULL, &rank, dimensions, NULL), name);
    for (int d = 0; d < rank; d++) {
        char dimension[NC_MAX_NAME + 1];
        input_check(source, nc_inq_dimname(source->id, dimensions[d], dimension), name);
        if (strcmp(dimension, "line") == 0 || strcmp(dimension, "segment") == 0)
            return LEVEL_LINES;
    }
    return LEVEL_STATE;
}

static void write_small(const Sink *sink, const Item *item)
{
    sink_check(sink, nc_put_var(sink->id, item->id, item->values), item->variable->name);
}

static void lay_out(Output *output)
{
    if (output->laid_out)
        return;
    output->laid_out = true;
    const Input *source = output->source;
    const Sink *sink = &output->sink;
    int count = 0;
    if (source)
        input_check(source, nc_inq_nvars(source->id, &count), "the variables");
    int *copies = allocate(count, sizeof *copies);
    for (int v = 0; v < count; v++) {
        char name[NC_MAX_NAME + 1];
        input_check(source, nc_inq_varname(source->id, v, name), "the variables");
        bool kept = !find_item(output, name) && level_of(source, v, name) <= output->keep;
        copies[v] = kept ? sink_copy_definition(sink, source, v) : -1;
    }
    sink_check(sink, nc_enddef(sink->id), "the header");
    for (int v = 0; v < count; v++)
        if (copies[v] >= 0)
            sink_copy_values(sink, copies[v], source, v);
    free(copies);
    for (const Item *item = output->items; item < output->items + output->item_count; item++)
        if (item->id >= 0 && item->values && !item->write && team_rank() == 0)
            write_small(sink, item);
}

void output_block(Output *output, const char *variable, const int64_t *start, const int64_t *count,
                  const void *values)
{
    const char *phase = stopwatch_switch("files");
    lay_out(output);
    const Item *item = find_item(output, variable);
    if (!item)
        fail("'%s' is written, but was not declared", variable);
    char names[MOST_DIMENSIONS][NAME_SIZE];
    size_t from[MOST_DIMENSIONS], extent[MOST_DIMENSIONS];
    for (int d = variable_dimensions(item->variable, names) - 1; d >= 0; d--) {
        from[d] = (size_t)start[d];
        extent[d] = (size_t)count[d];
    }
    if (item->id >= 0)
        sink_write(&output->sink, item->id, from, extent, values);
    stopwatch_switch(phase);
}

void output_close(Output *output)
{
    const char *phase = stopwatch_switch("files");
    lay_out(output);
    for (const Item *item = output->items; item < output->items + output->item_count; item++) {
        if (item->write && item->id >= 0)
            item->write(output, item->variable->name, item->values);
        free(item->values);
    }
    sink_publish(&output->sink);
    for (int64_t i = 0; i < output->empty_count; i++)
        free(output->empty[i]);
    free(output->empty);
    free(output->items);
    free(output);
    stopwatch_switch(phase);
}
