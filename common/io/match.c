#include "io/match.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <netcdf.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK_VALUES = 1 << 18 };

typedef struct {
    nc_type type;
    int id, rank;
    size_t length[NC_MAX_VAR_DIMS];
} Shape;

/* The shape of a variable; its type is NC_NAT if the file lacks it. */
static Shape shape_of(const Input *input, const char *name)
{
    Shape shape = {.type = NC_NAT};
    int dimensions[NC_MAX_VAR_DIMS];
    if (nc_inq_varid(input->id, name, &shape.id) != NC_NOERR)
        return shape;
    input_check(input,
                nc_inq_var(input->id, shape.id, NULL, &shape.type, &shape.rank, dimensions, NULL),
                name);
    for (int d = 0; d < shape.rank; d++)
        input_check(input, nc_inq_dimlen(input->id, dimensions[d], &shape.length[d]), name);
    return shape;
}

/* The bytes in a value of a type, or 0 if its values cannot be compared as bytes. */
static size_t plain_size(const Input *input, nc_type type)
{
    size_t size = 0;
    if (type != NC_NAT && type < NC_STRING)
        input_check(input, nc_inq_type(input->id, type, NULL, &size), "a type");
    return size;
}

/* Sets `count` to the block at `start`, and returns its number of values. */
static size_t block_at(const Shape *shape, const size_t *start, size_t *count)
{
    size_t values = 1;
    for (int d = shape->rank - 1; d >= 0; d--) {
        bool whole = d == shape->rank - 1 || count[d + 1] == shape->length[d + 1];
        int64_t fitting = whole && values > 0 ? BLOCK_VALUES / (int64_t)values : 1;
        count[d] = (size_t)fewer(fitting, (int64_t)(shape->length[d] - start[d]));
        values *= count[d];
    }
    return values;
}

/* Moves `start` past a block, and returns false at the end of the variable. */
static bool next_block(const Shape *shape, size_t *start, const size_t *count)
{
    for (int d = shape->rank - 1; d >= 0; d--) {
        start[d] += count[d];
        if (start[d] < shape->length[d])
            return true;
        start[d] = 0;
    }
    return false;
}

static bool all_close(const double *a, const double *b, size_t count, double tolerance)
{
    for (size_t i = 0; i < count; i++)
        if (!(fabs(a[i] - b[i]) <= tolerance * fabs(a[i])))
            return false;
    return true;
}

static bool same_variable(const Input *a, const Input *b, const char *name, double tolerance)
{
    Shape shape = shape_of(a, name), other = shape_of(b, name);
    size_t size = plain_size(a, shape.type);
    if (size == 0 || shape.type != other.type || shape.rank != other.rank ||
        memcmp(shape.length, other.length, sizeof shape.length) != 0)
        return false;
    void *from_a = allocate(BLOCK_VALUES, size), *from_b = allocate(BLOCK_VALUES, size);
    size_t start[NC_MAX_VAR_DIMS] = {0}, count[NC_MAX_VAR_DIMS] = {0};
    bool same;
    do {
        size_t values = block_at(&shape, start, count);
        input_check(a, nc_get_vara(a->id, shape.id, start, count, from_a), name);
        input_check(b, nc_get_vara(b->id, other.id, start, count, from_b), name);
        same = memcmp(from_a, from_b, values * size) == 0 ||
               (shape.type == NC_DOUBLE && all_close(from_a, from_b, values, tolerance));
    } while (same && next_block(&shape, start, count));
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
    char name[NC_MAX_NAME + 1];
    int variables, attributes;
    input_check(a, nc_inq(a->id, NULL, &variables, &attributes, NULL), "the header");
    for (int v = 0; v < variables; v++) {
        input_check(a, nc_inq_varname(a->id, v, name), "the variables");
        if (!is_listed(name, ignored) &&
            !(by_value ? same_variable(a, b, name, tolerance) : input_has(b, name)))
            return format_text("%s", name);
    }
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
