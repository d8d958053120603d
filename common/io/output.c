#include "io/output.h"

#include "base/memory.h"
#include "base/stopwatch.h"
#include "base/team.h"
#include "base/tool.h"
#include "io/writer.h"

#include <inttypes.h>
#include <netcdf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { HISTORY_LINES = 12 };

typedef struct {
    char *name;
    int64_t length; /* if 0, it is left out: the classic formats could not hold it */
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
    Writer writer;
    const Input *parent;
    Level keep;
    Dimension *dimensions;
    Attribute *attributes;
    Item *items;
    int dimension_count, attribute_count, item_count, defined;
    int64_t dimension_capacity, attribute_capacity, item_capacity;
    bool laid_out;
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
    const char *phase = stopwatch_switch("files");
    Output *output = allocate(1, sizeof *output);
    *output = (Output){.writer = writer_create(path), .parent = parent, .keep = keep};
    write_history(output);
    stopwatch_switch(phase);
    return output;
}

static void add_attribute(Output *output, const char *name, char *text, double number)
{
    output->attributes = reserve(output->attributes, &output->attribute_capacity,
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
    output->dimensions = reserve(output->dimensions, &output->dimension_capacity,
                                 output->dimension_count + 1, sizeof(Dimension));
    output->dimensions[output->dimension_count] = (Dimension){format_text("%s", name), length};
    return output->dimension_count++;
}

void output_dimension(Output *output, const char *name, int64_t length)
{
    int dimension = add_dimension(output, name, length);
    output->dimensions[dimension].length = length;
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
            reserve(output->items, &output->item_capacity, output->item_count + 1, sizeof(Item));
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
static Level level_of(const Input *parent, int id, const char *name)
{
    if (catalogue_find(name))
        return catalogue_get(name)->level;
    int rank, dimensions[NC_MAX_VAR_DIMS];
    input_check(parent, nc_inq_var(parent->id, id, NULL, NULL, &rank, dimensions, NULL), name);
    for (int d = 0; d < rank; d++) {
        char dimension[NC_MAX_NAME + 1];
        input_check(parent, nc_inq_dimname(parent->id, dimensions[d], dimension), name);
        if (strcmp(dimension, "line") == 0 || strcmp(dimension, "segment") == 0)
            return LEVEL_LINES;
    }
    return LEVEL_STATE;
}

/* Steps `id`, from -1, to the next of the source's variables that the file inherits. */
static bool next_inherited(const Output *output, int *id)
{
    const Input *parent = output->parent;
    int count = 0;
    if (parent)
        input_check(parent, nc_inq_nvars(parent->id, &count), "the variables");
    while (++*id < count) {
        char name[NC_MAX_NAME + 1];
        input_check(parent, nc_inq_varname(parent->id, *id, name), "the variables");
        if (!find_item(output, name) && level_of(parent, *id, name) <= output->keep)
            return true;
    }
    return false;
}

static void put_text(const Writer *writer, int variable, const char *attribute, const char *text)
{
    writer_check(writer, nc_put_att_text(writer->id, variable, attribute, strlen(text), text),
                 attribute);
}

static void put_setting(const Writer *writer, const char *attribute, double value)
{
    nc_type type = value > -1e9 && value < 1e9 && value == (int)value ? NC_INT : NC_DOUBLE;
    writer_check(writer, nc_put_att_double(writer->id, NC_GLOBAL, attribute, type, 1, &value),
                 attribute);
}

static void define_attributes(const Writer *writer, const Output *output)
{
    if (output->parent)
        writer_copy_attributes(writer, NC_GLOBAL, output->parent, NC_GLOBAL);
    put_text(writer, NC_GLOBAL, "Conventions", "CF-1.8");
    if (nc_inq_attid(writer->id, NC_GLOBAL, "format_version", NULL) != NC_NOERR)
        put_setting(writer, "format_version", 1);
    for (int i = 0; i < output->attribute_count; i++) {
        const Attribute *attribute = &output->attributes[i];
        if (attribute->text)
            put_text(writer, NC_GLOBAL, attribute->name, attribute->text);
        else
            put_setting(writer, attribute->name, attribute->number);
    }
}

static void define_item(const Writer *writer, const Output *output, const Item *item)
{
    const Variable *variable = item->variable;
    int ids[MOST_DIMENSIONS + 1];
    for (int d = 0; d < item->rank; d++) {
        const Dimension *dimension = &output->dimensions[item->dimension[d]];
        ids[d] = writer_dimension(writer, dimension->name, dimension->length);
    }
    int id =
        writer_variable(writer, variable->name, storage_type(variable->storage), item->rank, ids);
    put_text(writer, id, "units", variable->units);
    put_text(writer, id, "long_name", variable->meaning);
    if (strcmp(variable->name, "z") == 0 || strcmp(variable->name, "z_face") == 0)
        put_text(writer, id, "positive", "down");
    if (variable->storage == AS_NAMES)
        put_text(writer, id, "_Encoding", "utf-8");
}

static void define(const Writer *writer, const void *context)
{
    const Output *output = context;
    define_attributes(writer, output);
    for (int i = 0; i < output->dimension_count; i++)
        if (output->dimensions[i].length > 0)
            writer_dimension(writer, output->dimensions[i].name, output->dimensions[i].length);
    for (int i = 0; i < output->item_count; i++)
        if (output->items[i].id >= 0)
            define_item(writer, output, &output->items[i]);
    for (int from = -1; next_inherited(output, &from);)
        writer_copy_definition(writer, output->parent, from);
}

/* All that define() depends on, as a new string. */
static char *key_of(const Output *output)
{
    char *key;
    size_t size;
    FILE *text = open_memstream(&key, &size);
    if (!text)
        fail("out of memory");
    fprintf(text, "%" PRId64 " %d\n", output->parent ? output->parent->serial : 0, output->keep);
    for (int i = 0; i < output->attribute_count; i++) {
        const Attribute *a = &output->attributes[i];
        fprintf(text, "%s=%a %s\n", a->name, a->number, a->text ? a->text : "a number");
    }
    for (int i = 0; i < output->dimension_count; i++)
        fprintf(text, "%s:%" PRId64 "\n", output->dimensions[i].name, output->dimensions[i].length);
    for (const Item *item = output->items; item < output->items + output->item_count; item++)
        fprintf(text, "%s %d %d\n", item->variable->name, item->id,
                item->rank > 0 ? item->dimension[item->rank - 1] : 0);
    if (fclose(text) != 0)
        fail("out of memory");
    return key;
}

static void write_small(const Output *output, const Item *item)
{
    size_t start[MOST_DIMENSIONS + 1] = {0}, count[MOST_DIMENSIONS + 1] = {0};
    for (int d = 0; d < item->rank; d++)
        count[d] = (size_t)output->dimensions[item->dimension[d]].length;
    writer_write(&output->writer, item->id, start, count, item->values);
}

static void lay_out(Output *output)
{
    if (output->laid_out)
        return;
    output->laid_out = true;
    for (Item *item = output->items; item < output->items + output->item_count; item++)
        item->id = item->id < 0 ? -1 : output->defined++;
    char *key = key_of(output);
    writer_lay_out(&output->writer, key, define, output);
    free(key);
    for (const Item *item = output->items; item < output->items + output->item_count; item++)
        if (item->id >= 0 && item->values && !item->write && team_rank() == 0)
            write_small(output, item);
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
        writer_write(&output->writer, item->id, from, extent, values);
    stopwatch_switch(phase);
}

static void free_output(Output *output)
{
    for (int i = 0; i < output->dimension_count; i++)
        free(output->dimensions[i].name);
    for (int i = 0; i < output->attribute_count; i++) {
        free(output->attributes[i].name);
        free(output->attributes[i].text);
    }
    free(output->dimensions);
    free(output->attributes);
    free(output->items);
    free(output);
}

static void inherit(const Output *output, Crew crew)
{
    for (int from = -1, to = output->defined; next_inherited(output, &from); to++)
        writer_copy_values(&output->writer, to, output->parent, from, crew);
}

static void write_deferred(Output *output)
{
    for (const Item *item = output->items; item < output->items + output->item_count; item++) {
        if (item->write && item->id >= 0)
            item->write(output, item->variable->name, item->values);
        free(item->values);
    }
}

/* Ranks that write to one file wait for each other, so each starts on another. */
void output_close_all(Output *const *outputs, int count)
{
    const char *phase = stopwatch_switch("files");
    for (int i = 0; i < count; i++)
        lay_out(outputs[i]);
    int own = team_rank() % count;
    inherit(outputs[own], (Crew){team_rank() / count, (team_size() - own + count - 1) / count});
    for (int i = 0; i < count; i++)
        write_deferred(outputs[(own + i) % count]);
    for (int i = 0; i < count; i++) {
        writer_publish(&outputs[i]->writer);
        free_output(outputs[i]);
    }
    stopwatch_switch(phase);
}

void output_close(Output *output)
{
    output_close_all(&output, 1);
}
