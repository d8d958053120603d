/* Whether two files hold the same data. */
#include "io/input.h"

#include "base/memory.h"
#include "io/shape.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK_VALUES = 1 << 18 };

/* The bytes in a value of a type, or 0 if its values cannot be compared as bytes. */
static size_t plain_size(const Input *input, nc_type type)
{
    size_t size = 0;
    if (type != NC_NAT && type < NC_STRING)
        input_check(input, nc_inq_type(input->id, type, NULL, &size), "a type");
    return size;
}

static bool all_close(const double *a, const double *b, size_t count, double tolerance)
{
    for (size_t i = 0; i < count; i++)
        if (!(fabs(a[i] - b[i]) <= tolerance * fabs(a[i])))
            return false;
    return true;
}

static bool same_variable(const Input *a, const Stored *own, const Input *b, double tolerance)
{
    Stored other;
    if (!input_find(b, own->name, &other))
        return false;
    Shape shape = input_shape(a, own), other_shape = input_shape(b, &other);
    size_t size = plain_size(a, shape.type);
    if (size == 0 || shape.type != other_shape.type || shape.rank != other_shape.rank ||
        memcmp(shape.length, other_shape.length, sizeof shape.length) != 0)
        return false;
    void *from_a = allocate(BLOCK_VALUES, size), *from_b = allocate(BLOCK_VALUES, size);
    bool same = true;
    for (Block block = {0}; same && shape_next_block(&shape, BLOCK_VALUES, &block);) {
        input_check(a, nc_get_vara(own->file, own->id, block.start, block.count, from_a),
                    own->name);
        input_check(b, nc_get_vara(other.file, other.id, block.start, block.count, from_b),
                    own->name);
        same = memcmp(from_a, from_b, block.values * size) == 0 ||
               (shape.type == NC_DOUBLE && all_close(from_a, from_b, block.values, tolerance));
    }
    free(from_b);
    free(from_a);
    return same;
}

static bool same_attribute(const Input *a, const Input *b, const char *name)
{
    nc_type type, other_type;
    size_t length, other_length;
    if (nc_inq_att(a->id, NC_GLOBAL, name, &type, &length) != NC_NOERR ||
        nc_inq_att(b->id, NC_GLOBAL, name, &other_type, &other_length) != NC_NOERR)
        return false;
    size_t size = plain_size(a, type);
    if (size == 0 || type != other_type || length != other_length)
        return false;
    char *from_a = allocate((int64_t)length, size), *from_b = allocate((int64_t)length, size);
    input_check(a, nc_get_att(a->id, NC_GLOBAL, name, from_a), name);
    input_check(b, nc_get_att(b->id, NC_GLOBAL, name, from_b), name);
    bool same = memcmp(from_a, from_b, length * size) == 0;
    free(from_b);
    free(from_a);
    return same;
}

static bool is_listed(const char *name, const char *const *list)
{
    while (*list && strcmp(*list, name) != 0)
        list++;
    return *list;
}

/* Looks at what `a` has. Without `by_value`, a variable need only be in `b` as well. */
static char *first_unmatched(const Input *a, const Input *b, const char *const *ignored,
                             bool by_value, double tolerance)
{
    Stored stored;
    for (int cursor = 0; input_next(a, &cursor, &stored);)
        if (!is_listed(stored.name, ignored) &&
            !(by_value ? same_variable(a, &stored, b, tolerance) : input_has(b, stored.name)))
            return format_text("%s", stored.name);
    char name[NAME_SIZE];
    int attributes;
    input_check(a, nc_inq_natts(a->id, &attributes), "the attributes");
    for (int i = 0; i < attributes; i++) {
        input_check(a, nc_inq_attname(a->id, NC_GLOBAL, i, name), "the attributes");
        if (!is_listed(name, ignored) && !same_attribute(a, b, name))
            return format_text("%s", name);
    }
    return NULL;
}

char *first_difference(const Input *a, const Input *b, const char *const *ignored, double tolerance)
{
    char *name = first_unmatched(a, b, ignored, true, tolerance);
    return name ? name : first_unmatched(b, a, ignored, false, 0);
}
