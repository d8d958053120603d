#include "io/output.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/stopwatch.h"
#include "base/team.h"
#include "base/tool.h"
#include "io/shape.h"
#include "io/writer.h"

#include <netcdf.h>
#include <stdlib.h>
#include <string.h>

enum { HISTORY_LINES = 12, LONG_LIST = 100 };

typedef struct {
    char *name;
    int64_t length; /* if 0, it is left out: the classic formats could not hold it */
    bool grows;
} Dimension;

typedef struct {
    char *name, *text; /* null for a number */
    double number;
} Attribute;

typedef struct {
    const Variable *variable;
    int id; /* -1 for a variable that is left out */
    int rank, dimension[MOST_DIMENSIONS + 1];
    void *values; /* of a small variable, or the context of `write` */
    void (*write)(Output *output, const char *variable, const void *context);
} Item;

struct Output {
    char *path;
    Writer writer; /* once it is laid out */
    const Input *parent;
    Level keep;
    Dimension *dimensions;
    Attribute *attributes;
    Item *items;
    int dimension_count, attribute_count, item_count;
    int64_t dimension_allocated, attribute_allocated, item_allocated;
    bool drafted, laid_out;
};

/* The command that made the model, and then the latest ones, so that it does not grow with every
 * step. It has no dates, so that a run can be repeated bit for bit. */
static void write_history(Output *output)
{
    if (!*tool_command())
        return;
    char *past = output->parent ? input_text(output->parent, NULL, "history") : NULL;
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

Output *output_create(const char *path, const Input *parent, Level keep)
{
    Output *output = allocate(1, sizeof *output);
    *output =
        (Output){.path = format_text("%s", path ? path : "-"), .parent = parent, .keep = keep};
    output_text(output, "Conventions", "CF-1.8");
    output_setting(output, "format_version", FORMAT_VERSION);
    write_history(output);
    return output;
}

static void add_attribute(Output *output, const char *name, char *text, double number)
{
    output->attributes = reserve(output->attributes, &output->attribute_allocated,
                                 output->attribute_count + 1, sizeof(Attribute));
    output->attributes[output->attribute_count++] =
        (Attribute){format_text("%s", name), text, number};
}

void output_text(Output *output, const char *attribute, const char *text)
{
    add_attribute(output, attribute, format_text("%s", text), 0);
}

void output_setting(Output *output, const char *attribute, double value)
{
    add_attribute(output, attribute, NULL, value);
}

static int find_dimension(const Output *output, const char *name, bool empty)
{
    for (int i = 0; i < output->dimension_count; i++)
        if ((output->dimensions[i].length == 0) == empty &&
            strcmp(output->dimensions[i].name, name) == 0)
            return i;
    return -1;
}

static int add_dimension(Output *output, const char *name, int64_t length)
{
    int found = find_dimension(output, name, length == 0);
    if (found >= 0)
        return found;
    output->dimensions = reserve(output->dimensions, &output->dimension_allocated,
                                 output->dimension_count + 1, sizeof(Dimension));
    output->dimensions[output->dimension_count] =
        (Dimension){format_text("%s", name), length, false};
    return output->dimension_count++;
}

void output_dimension(Output *output, const char *name, int64_t length)
{
    int dimension = add_dimension(output, name, length);
    output->dimensions[dimension].length = length;
}

void output_growing_dimension(Output *output, const char *name, int64_t length)
{
    output_dimension(output, name, length);
    output->dimensions[add_dimension(output, name, length)].grows = length >= LONG_LIST;
}

/* A draft leaves a growing dimension unlimited, in a single chunk of this length; otherwise it is
 * 0. So its bytes do not tell at what length it was laid out. */
static size_t chunk_of(const Output *output, int dimension)
{
    const Dimension *own = &output->dimensions[dimension];
    size_t chunk = own->grows && output->drafted;
    while (chunk > 0 && chunk < (size_t)own->length)
        chunk *= 2;
    return chunk;
}

static int64_t length_of(const Output *output, const char *dimension)
{
    if (find_dimension(output, dimension, true) >= 0)
        return 0;
    int found = find_dimension(output, dimension, false);
    if (found >= 0)
        return output->dimensions[found].length;
    return output->parent ? input_length(output->parent, dimension) : 0;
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
    if (output->laid_out)
        fail("'%s' is declared too late", name);
    Item *item = find_item(output, name);
    if (item) {
        free(item->values);
    } else {
        output->items =
            reserve(output->items, &output->item_allocated, output->item_count + 1, sizeof(Item));
        item = &output->items[output->item_count++];
    }
    *item = (Item){.variable = catalogue_get(name), .id = -1};
    return item;
}

/* Gives an item its place in the file and its dimensions, with `letters` along a last one if it
 * holds names. Returns its number of values. */
static int64_t shape(Output *output, Item *item, int64_t letters)
{
    char names[MOST_DIMENSIONS][NAME_SIZE];
    int rank = variable_dimensions(item->variable, names);
    int64_t total = 1;
    for (int d = 0; d < rank; d++)
        total *= length_of(output, names[d]);
    if (total == 0)
        return 0;
    for (int d = 0; d < rank; d++)
        item->dimension[d] = add_dimension(output, names[d], length_of(output, names[d]));
    if (letters > 0) {
        char *name = format_text("letters_%d", (int)letters);
        item->dimension[rank++] = add_dimension(output, name, letters);
        free(name);
    }
    item->rank = rank;
    item->id = 0; /* until the file is laid out */
    return total;
}

void output_put(Output *output, const char *variable, const void *values)
{
    Item *item = add_item(output, variable);
    int64_t total = shape(output, item, 0);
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
    shape(output, item, (int64_t)width);
    item->values = letters;
}

void output_drop(Output *output, const char *variable)
{
    add_item(output, variable);
}

void output_declare(Output *output, const char *variable)
{
    shape(output, add_item(output, variable), 0);
}

void output_defer(Output *output, const char *variable,
                  void (*write)(Output *output, const char *variable, const void *context),
                  void *context)
{
    Item *item = add_item(output, variable);
    shape(output, item, 0);
    item->write = write;
    item->values = context;
}

/* A foreign variable goes wherever the state goes, unless it describes the lines. */
static Level level_of(const Input *parent, const Stored *stored)
{
    if (catalogue_find(stored->name))
        return catalogue_get(stored->name)->level;
    Shape shape = input_shape(parent, stored);
    for (int d = 0; d < shape.rank; d++) {
        char dimension[NAME_SIZE];
        input_check(parent, nc_inq_dimname(stored->file, shape.dimension[d], dimension),
                    stored->name);
        if (strcmp(dimension, "line") == 0 || strcmp(dimension, "segment") == 0)
            return LEVEL_LINES;
    }
    return LEVEL_STATE;
}

/* Like input_next(), for the parent's variables that the file inherits. */
static bool next_inherited(const Output *output, int *cursor, Stored *stored)
{
    while (output->parent && input_next(output->parent, cursor, stored))
        if (!find_item(output, stored->name) && level_of(output->parent, stored) <= output->keep)
            return true;
    return false;
}

static void define_all(const Output *output)
{
    const Writer *writer = &output->writer;
    if (output->parent)
        copy_settings(writer, output->parent);
    for (const Attribute *a = output->attributes; a < output->attributes + output->attribute_count;
         a++)
        if (a->text)
            writer_text(writer, NC_GLOBAL, a->name, a->text);
        else
            writer_setting(writer, a->name, a->number);
    int *ids = allocate(output->dimension_count, sizeof *ids);
    for (int i = 0; i < output->dimension_count; i++)
        if (output->dimensions[i].length > 0)
            ids[i] = writer_dimension(writer, output->dimensions[i].name,
                                      chunk_of(output, i) > 0 ? NC_UNLIMITED
                                                              : output->dimensions[i].length);
    for (const Item *item = output->items; item < output->items + output->item_count; item++) {
        int dimensions[MOST_DIMENSIONS + 1];
        for (int d = 0; d < item->rank; d++)
            dimensions[d] = ids[item->dimension[d]];
        if (item->id < 0)
            continue;
        writer_variable(writer, item->variable, item->rank, dimensions);
        size_t chunk = item->rank == 1 ? chunk_of(output, *item->dimension) : 0;
        if (chunk > 0)
            writer_check(writer, nc_def_var_chunking(writer->id, item->id, NC_CHUNKED, &chunk),
                         item->variable->name);
    }
    free(ids);
    Stored stored;
    for (int cursor = 0; next_inherited(output, &cursor, &stored);)
        copy_definition(writer, output->parent, &stored);
    writer_check(writer, nc_enddef(writer->id), "the header");
}

/* The library numbers the variables as they are defined: the items, and then the inherited. */
static int number_items(Output *output)
{
    int count = 0;
    for (Item *item = output->items; item < output->items + output->item_count; item++)
        item->id = item->id < 0 ? -1 : count++;
    output->laid_out = true;
    return count;
}

/* Creates the file, with all its definitions and the values that it inherits. */
static void lay_out(Output *output)
{
    int items = number_items(output);
    output->writer = writer_create(output->path);
    if (!output->writer.has_file)
        return;
    define_all(output);
    Stored stored;
    for (int cursor = 0, to = items; next_inherited(output, &cursor, &stored); to++)
        copy_values(&output->writer, to, output->parent, &stored);
}

void output_block(Output *output, const char *variable, const int64_t *start, const int64_t *count,
                  const void *values)
{
    const char *phase = stopwatch_switch("files");
    if (!output->laid_out)
        lay_out(output);
    const Item *item = find_item(output, variable);
    if (!item)
        fail("'%s' is written, but was not declared", variable);
    FileBlock block = {.bytes = storage_size(item->variable->storage)};
    for (int d = 0; d < item->rank; d++) {
        block.start[d] = (size_t)start[d];
        block.bytes *= block.count[d] = (size_t)count[d];
    }
    if (item->id >= 0)
        writer_write_blocks(&output->writer, item->id, block, values);
    stopwatch_switch(phase);
}

static void write_items(Output *output)
{
    for (const Item *item = output->items; item < output->items + output->item_count; item++) {
        size_t start[MOST_DIMENSIONS + 1] = {0}, count[MOST_DIMENSIONS + 1] = {0};
        for (int d = 0; d < item->rank; d++)
            count[d] = (size_t)output->dimensions[item->dimension[d]].length;
        if (item->id >= 0 && item->write)
            item->write(output, item->variable->name, item->values);
        else if (item->id >= 0 && item->values && team_rank() == 0)
            writer_write(&output->writer, item->id, start, count, item->values);
    }
}

static void output_free(Output *output)
{
    for (int i = 0; i < output->dimension_count; i++)
        free(output->dimensions[i].name);
    for (int i = 0; i < output->attribute_count; i++) {
        free(output->attributes[i].name);
        free(output->attributes[i].text);
    }
    for (int i = 0; i < output->item_count; i++)
        free(output->items[i].values);
    free(output->dimensions);
    free(output->attributes);
    free(output->items);
    free(output->path);
    free(output);
}

void output_close(Output *output)
{
    const char *phase = stopwatch_switch("files");
    if (!output->laid_out)
        lay_out(output);
    write_items(output);
    writer_publish(&output->writer);
    output_free(output);
    stopwatch_switch(phase);
}

/* Tells apart the layouts of outputs that have the same parent and attributes. */
static uint64_t layout_of(const Output *output)
{
    uint64_t hash = HASH_OF_NOTHING;
    for (const Item *item = output->items; item < output->items + output->item_count; item++) {
        hash = hash_bytes(hash, item->variable->name, strlen(item->variable->name) + 1);
        hash = hash_bytes(hash, &(bool){item->id < 0}, sizeof(bool));
        for (int d = 0; d < item->rank; d++) {
            int64_t chunk = (int64_t)chunk_of(output, item->dimension[d]);
            int64_t length = chunk > 0 ? -chunk : output->dimensions[item->dimension[d]].length;
            hash = hash_bytes(hash, &length, sizeof length);
        }
    }
    return hash;
}

const Input *output_close_by_draft(Output *output, Drafts *drafts)
{
    if (writer_is_parallel()) {
        output_close(output);
        return NULL;
    }
    const char *phase = stopwatch_switch("files");
    output->drafted = true;
    uint64_t layout = layout_of(output);
    if (drafts_choose(drafts, layout)) {
        number_items(output);
        output->writer = drafts->draft[0].writer;
    } else {
        lay_out(output);
        drafts_adopt(drafts, layout, output->writer);
    }
    write_items(output);
    const Input *written = drafts_name(drafts, output->path);
    output_free(output);
    stopwatch_switch(phase);
    return written;
}
