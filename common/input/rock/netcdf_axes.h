/* How the dimensions of a user's netCDF variable lie along the grid's axes. */
#ifndef INPUT_ROCK_NETCDF_AXES_H
#define INPUT_ROCK_NETCDF_AXES_H

#include "input/rock/rock.h"
#include "io/input.h"

typedef struct {
    const char *name;
    int id, rank;
    int axis[MOST_DIMENSIONS]; /* of each dimension; -1 for a further one of length 1 */
    size_t n[AXES];
    bool reversed[AXES]; /* the file's last value is the grid's first */
} NetcdfArray;

/* Fills in an array of which `name` and `id` are set. Fails on what is ambiguous. */
void netcdf_axes_read(const Input *input, NetcdfArray *array, const Layout *layout);

#endif
