/* Copying what a stage passes on from its input to its output, whoever has put it there. */
/* Parallel HDF5 cannot write strings of varying length, so those become rows of letters. */
#include "io/writer.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "io/shape.h"

#include <stdlib.h>
#include <string.h>

enum { BLOCK_VALUES = 1 << 16, LONG_SCHEDULE = 2000 };

static void copy_attributes(const Writer *writer, int to, const Input *input, int file, int from)
{
    int count;
    input_check(input, nc_inq_varnatts(file, from, &count), "the attributes");
    for (int i = 0; i < count; i++) {
        char name[NAME_SIZE];
        input_check(input, nc_inq_attname(file, from, i, name), "the attributes");
        writer_check(writer, nc_copy_att(file, from, name, writer->id, to), name);
    }
}

void copy_settings(const Writer *writer, const Input *input)
{
    copy_attributes(writer, NC_GLOBAL, input, input->id, NC_GLOBAL);
    if (input->patch != input->id)
        copy_attributes(writer, NC_GLOBAL, input, input->patch, NC_GLOBAL);
}

/* The strings of a variable as rows of letters, in a new array. The shape gains their width. */
static char *strings_as_letters(const Input *input, const Stored *stored, Shape *shape)
{
    char **texts = allocate((int64_t)shape->values, sizeof *texts);
    input_check(input, nc_get_var_string(stored->file, stored->id, texts), stored->name);
    size_t width = 1;
    for (size_t i = 0; i < shape->values; i++)
        if (texts[i] && strlen(texts[i]) > width)
            width = strlen(texts[i]);
    char *letters = allocate((int64_t)shape->values, width);
    for (size_t i = 0; i < shape->values; i++)
        if (texts[i])
            memcpy(letters + i * width, texts[i], strlen(texts[i]));
    nc_free_string(shape->values, texts);
    free(texts);
    shape->length[shape->rank] = width;
    return letters;
}

/* Every state has the whole schedule, so a long one would fill the disk. Most of its columns hardly
 * vary. Ranks that write together cannot compress. */
static bool is_long_schedule(const Stored *stored, const Shape *shape)
{
    return strncmp(stored->name, "control_", strlen("control_")) == 0 &&
           shape->values >= LONG_SCHEDULE && !writer_is_parallel();
}

void copy_definition(const Writer *writer, const Input *input, const Stored *stored)
{
    Shape shape = input_shape(input, stored);
    if (shape.type > NC_MAX_ATOMIC_TYPE || shape.rank >= NC_MAX_VAR_DIMS)
        fail("%s: '%s' has a user-defined type, which cannot be carried along", input->name,
             stored->name);
    int ids[NC_MAX_VAR_DIMS];
    for (int d = 0; d < shape.rank; d++) {
        char name[NAME_SIZE];
        size_t length;
        input_check(input, nc_inq_dimname(stored->file, shape.dimension[d], name), stored->name);
        ids[d] = writer_dimension(writer, name, (int64_t)shape.length[d]);
        writer_check(writer, nc_inq_dimlen(writer->id, ids[d], &length), name);
        if (length != shape.length[d])
            fail("%s: '%s' lies on dimension '%s', whose length this stage changes", input->name,
                 stored->name, name);
    }
    if (shape.type != NC_STRING) {
        int to = writer_define(writer, stored->name, shape.type, shape.rank, ids);
        if (is_long_schedule(stored, &shape))
            writer_check(writer, nc_def_var_deflate(writer->id, to, true, true, 1), stored->name);
        copy_attributes(writer, to, input, stored->file, stored->id);
        return;
    }
    free(strings_as_letters(input, stored, &shape));
    char *letters = format_text("letters_%zu", shape.length[shape.rank]);
    ids[shape.rank] = writer_dimension(writer, letters, (int64_t)shape.length[shape.rank]);
    int to = writer_define(writer, stored->name, NC_CHAR, shape.rank + 1, ids);
    writer_text(writer, to, "_Encoding", "utf-8");
    writer_text(writer, to, "units", "1");
    free(letters);
}

void copy_values(const Writer *writer, int to, const Input *input, const Stored *stored)
{
    Shape shape = input_shape(input, stored);
    Block block = {0};
    if (shape.type == NC_STRING) {
        char *letters = strings_as_letters(input, stored, &shape);
        if (team_rank() == 0)
            writer_write(writer, to, block.start, shape.length, letters);
        free(letters);
        return;
    }
    void *values = allocate(fewer((int64_t)shape.values, BLOCK_VALUES), sizeof(int64_t));
    for (int turn = to; shape_next_block(&shape, BLOCK_VALUES, &block); turn++)
        if (!writer_is_parallel() || turn % team_size() == team_rank()) {
            input_check(input,
                        nc_get_vara(stored->file, stored->id, block.start, block.count, values),
                        stored->name);
            writer_write(writer, to, block.start, block.count, values);
        }
    free(values);
}
