/* The fields of a case, made a bounded block of the final grid at a time. */
#ifndef INPUT_CASE_BLOCK_H
#define INPUT_CASE_BLOCK_H

#include "input/case/case.h"

/* Its cells follow each other in the grid's order. */
typedef struct {
    Span span;
    int64_t cells;
    double *value[PROPERTIES]; /* SI */
    double *type;              /* of rock */
    double *factor;            /* on the permeability, if the case has any */
    double *source;            /* room for the caller */
    double *stored;            /* values as they lie in a store */
    double largest_read;       /* permeability, before regions, over all blocks so far */
} Block;

/* Room for the blocks of a grid, placed before the first. */
Block block_create(const Grid *grid);
void block_free(Block *block);

/* Moves to the next block and works out its rock and saturation, checking every value.
 * After the last it returns false, and stands before the first again. */
bool block_next(Block *block, const Case *setup);

/* Where a cell of the block lies in its arrays. */
static inline int64_t block_index(const Block *block, const Grid *grid, const int at[AXES])
{
    return grid_index(grid, at) - grid_index(grid, block->span.first);
}

/* Whether a cell has permeability along some axis that is not inert. */
static inline bool block_is_permeable(const Block *block, const Grid *grid, int64_t index)
{
    for (int a = 0; a < AXES; a++)
        if (block->value[a][index] > 0 && (grid_is_active(grid, a) || grid_cells(grid) == 1))
            return true;
    return false;
}

static inline bool block_is_live(const Block *block, const Grid *grid, int64_t index)
{
    return block->value[POROSITY][index] > 0 && block_is_permeable(block, grid, index);
}

#endif
