/* The shape of any variable in a netCDF file, and a walk through it in bounded blocks. */
#ifndef IO_SHAPE_H
#define IO_SHAPE_H

#include "io/input.h"

#include <netcdf.h>

typedef struct {
    nc_type type;
    int rank, dimension[NC_MAX_VAR_DIMS];
    size_t length[NC_MAX_VAR_DIMS];
    size_t values;
} Shape;

Shape input_shape(const Input *input, const Stored *stored);

/* Start from {0}. */
typedef struct {
    size_t start[NC_MAX_VAR_DIMS], count[NC_MAX_VAR_DIMS];
    size_t values;
} Block;

/* Moves on to the next block of at most `most` values. Returns false at the variable's end. */
bool shape_next_block(const Shape *shape, size_t most, Block *block);

#endif
