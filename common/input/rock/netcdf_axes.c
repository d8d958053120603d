#include "input/rock/netcdf_axes.h"

#include "base/memory.h"
#include "input/rock/names.h"

#include <netcdf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    char name[NAME_SIZE];
    char coordinate[NAME_SIZE]; /* the variable with its positions, or empty */
    size_t length;
    int meaning; /* its index in `rock_names`, or -1 */
} Dimension;

/* The index in `rock_names` of a name that gives a position along an axis; otherwise -1. */
static int meaning_of(const char *name)
{
    char unit[UNIT_SIZE];
    int meaning = heading_find(rock_names, name, unit);
    return name_axis(meaning) < 0 ? -1 : meaning;
}

/* A dimension is often named for its length or its axis: NX, n_j, dim_z, y_cells, XSIZE. */
static int dimension_meaning(const char *name)
{
    static const char *const affixes[] = {"",     "n",    "num",   "dim",   "ndim",   "axis",
                                          "size", "cell", "cells", "ncell", "ncells", "grid"};
    char bare[NAME_SIZE] = "", word[2][NAME_SIZE];
    for (size_t i = 0, length = 0; name[i]; i++)
        if (!strchr(" _-.", name[i]))
            bare[length++] = name[i];
    for (int i = 0; i < COUNT_OF(affixes) && meaning_of(name) < 0; i++)
        for (int letter = 0; letter < 2 * AXES; letter++) {
            snprintf(word[0], NAME_SIZE, "%s%c", affixes[i], "xyzijk"[letter]);
            snprintf(word[1], NAME_SIZE, "%c%s", "xyzijk"[letter], affixes[i]);
            if (strcasecmp(bare, word[0]) == 0 || strcasecmp(bare, word[1]) == 0)
                return NAME_INDEX + letter % AXES;
        }
    return meaning_of(name);
}

/* The variable of the dimension's own name, or else one along it with the name of a position. */
static void find_coordinate(const Input *input, int id, Dimension *dimension)
{
    int variables;
    input_check(input, nc_inq_nvars(input->id, &variables), "the variables");
    for (int v = 0; v < variables; v++) {
        char name[NAME_SIZE];
        int rank, ids[NC_MAX_VAR_DIMS];
        nc_type type;
        input_check(input, nc_inq_var(input->id, v, name, &type, &rank, ids, NULL), "a variable");
        if (rank != 1 || ids[0] != id || type == NC_CHAR || type >= NC_STRING)
            continue;
        int meaning = meaning_of(name);
        bool position = meaning >= NAME_POSITION && meaning < NAME_INDEX;
        if (strcmp(name, dimension->name) == 0 || (position && !*dimension->coordinate))
            memcpy(dimension->coordinate, name, sizeof name);
    }
}

/* CF's attributes have precedence over names. */
static void read_cf_attributes(const Input *input, Dimension *dimension)
{
    char *axis = input_text(input, dimension->coordinate, "axis");
    char *positive = input_text(input, dimension->coordinate, "positive");
    if (meaning_of(dimension->coordinate) >= 0)
        dimension->meaning = meaning_of(dimension->coordinate);
    if (axis && meaning_of(axis) >= 0 &&
        name_axis(meaning_of(axis)) != name_axis(dimension->meaning))
        dimension->meaning = meaning_of(axis);
    if (positive && name_axis(dimension->meaning) != X && name_axis(dimension->meaning) != Y)
        dimension->meaning = strcasecmp(positive, "up") == 0 ? NAME_ELEVATION : NAME_DEPTH;
    free(axis);
    free(positive);
}

static Dimension read_dimension(const Input *input, int id, const Layout *layout)
{
    Dimension dimension = {0};
    input_check(input, nc_inq_dim(input->id, id, dimension.name, &dimension.length), "a dimension");
    dimension.meaning = dimension_meaning(dimension.name);
    find_coordinate(input, id, &dimension);
    if (*dimension.coordinate)
        read_cf_attributes(input, &dimension);

    /* A section may have its depth or its layers along y, on a grid without z. */
    bool vertical = dimension.meaning == NAME_DEPTH || dimension.meaning == NAME_INDEX + Z;
    if (vertical && dimension.length > 1 && layout->n[Z] == 1 && layout->grid->n[Z] == 1)
        dimension.meaning = -1;
    return dimension;
}

/* Whether the grid runs against the dimension. A z that is negative and falls is an elevation. */
static bool is_reversed(const Input *input, const Dimension *dimension)
{
    const char *name = dimension->coordinate;
    int64_t n = (int64_t)dimension->length;
    if (!*name || n < 2 || n > MOST_CELLS_ON_AXIS)
        return false;
    double *position = allocate(n, sizeof *position);
    input_foreign_block(input, name, 1, &(int64_t){0}, &n, position);
    bool falls = position[1] < position[0];
    for (int64_t i = 1; i < n; i++)
        if (!(falls ? position[i] < position[i - 1] : position[i] > position[i - 1]))
            fail("%s: the coordinate '%s' must rise or fall throughout, but goes from %g to %g",
                 input->name, name, position[i - 1], position[i]);
    bool negative = dimension->meaning == NAME_POSITION + Z && position[falls ? 0 : n - 1] <= 0;
    free(position);
    if (negative && !falls)
        fail("%s: '%s' is negative, so it may point up or down; say which in its attribute "
             "'positive'",
             input->name, name);
    return falls != (negative || dimension->meaning == NAME_ELEVATION);
}

/* A dimension that names no axis takes the next free one, as in the order (z, y, x). */
static void find_axes(const Input *input, NetcdfArray *array, const Dimension *dimensions)
{
    bool taken[AXES] = {false};
    for (int d = 0; d < array->rank; d++) {
        int axis = array->axis[d] = name_axis(dimensions[d].meaning);
        if (axis >= 0 && taken[axis])
            fail("%s: '%s' has two dimensions along %s", input->name, array->name, axis_name[axis]);
        if (axis >= 0)
            taken[axis] = true;
    }
    for (int d = array->rank - 1, next = X; d >= 0; d--) {
        for (int a = 0; a < AXES && array->axis[d] < 0; a++)
            array->axis[d] = taken[(next + a) % AXES] ? -1 : (next + a) % AXES;
        if (array->axis[d] >= 0)
            taken[next = array->axis[d]] = true;
        else if (dimensions[d].length != 1)
            fail("%s: '%s' has the dimension '%s' beside those of x, y and z", input->name,
                 array->name, dimensions[d].name);
    }
}

void netcdf_axes_read(const Input *input, NetcdfArray *array, const Layout *layout)
{
    Dimension dimensions[MOST_DIMENSIONS] = {0};
    int ids[NC_MAX_VAR_DIMS];
    input_check(input, nc_inq_var(input->id, array->id, NULL, NULL, &array->rank, ids, NULL),
                array->name);
    if (array->rank > MOST_DIMENSIONS)
        fail("%s: '%s' has %d dimensions, but should have z, y and x", input->name, array->name,
             array->rank);
    for (int d = 0; d < array->rank; d++)
        dimensions[d] = read_dimension(input, ids[d], layout);
    find_axes(input, array, dimensions);
    array->n[X] = array->n[Y] = array->n[Z] = 1;
    for (int d = 0; d < array->rank; d++)
        if (array->axis[d] >= 0) {
            array->n[array->axis[d]] = dimensions[d].length;
            array->reversed[array->axis[d]] = is_reversed(input, &dimensions[d]);
        }
}
