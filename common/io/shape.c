#include "io/shape.h"

#include "base/numbers.h"

Shape input_shape(const Input *input, const Stored *stored)
{
    Shape shape = {.values = 1};
    input_check(
        input,
        nc_inq_var(stored->file, stored->id, NULL, &shape.type, &shape.rank, shape.dimension, NULL),
        stored->name);
    for (int d = 0; d < shape.rank; d++) {
        input_check(input, nc_inq_dimlen(stored->file, shape.dimension[d], &shape.length[d]),
                    stored->name);
        shape.values *= shape.length[d];
    }
    return shape;
}

static bool move_past(const Shape *shape, Block *block)
{
    for (int d = shape->rank - 1; d >= 0; d--) {
        block->start[d] += block->count[d];
        if (block->start[d] < shape->length[d])
            return true;
        block->start[d] = 0;
    }
    return false;
}

/* A block is whole along the fastest dimensions, and is cut along the next slower one. */
bool shape_next_block(const Shape *shape, size_t most, Block *block)
{
    if (shape->values == 0 || (block->values > 0 && !move_past(shape, block)))
        return false;
    block->values = 1;
    for (int d = shape->rank - 1; d >= 0; d--) {
        bool whole = d == shape->rank - 1 || block->count[d + 1] == shape->length[d + 1];
        int64_t fitting = whole ? (int64_t)(most / block->values) : 1;
        block->count[d] = (size_t)fewer(fitting, (int64_t)(shape->length[d] - block->start[d]));
        block->values *= block->count[d];
    }
    return true;
}
