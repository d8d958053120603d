#include "rock/netcdf_rock.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/units.h"
#include "files/input.h"

#include <math.h>
#include <netcdf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool netcdf_rock_recognises(const char *path)
{
    char start[4] = "";
    FILE *file = fopen(path, "rb");
    bool whole = file && fread(start, sizeof start, 1, file) == 1;
    if (file)
        fclose(file);
    return whole && (!memcmp(start, "\211HDF", 4) || (!memcmp(start, "CDF", 3) && start[3] < '\t'));
}

typedef struct {
    const char *name;
    int id, rank;
    nc_type type;
    int axis[AXES]; /* of each dimension */
    size_t n[AXES];
} Array;

/* Dimensions with other names than x, y and z are told by their order. */
static void read_shape(const Input *input, Array *array)
{
    int ids[NC_MAX_VAR_DIMS];
    input_check(input,
                nc_inq_var(input->id, array->id, NULL, &array->type, &array->rank, ids, NULL),
                array->name);
    array->n[X] = array->n[Y] = array->n[Z] = 1;
    for (int d = array->rank - 1, axis = X; d >= 0; d--, axis++) {
        char dimension[NC_MAX_NAME + 1];
        size_t length;
        input_check(input, nc_inq_dim(input->id, ids[d], dimension, &length), array->name);
        int named = axis;
        for (int a = 0; a < AXES; a++)
            named = strcmp(dimension, axis_name[a]) == 0 ? a : named;
        if (named < axis || array->rank > AXES || named + d > Z)
            fail("%s: '%s' should have the dimensions (z, y, x), in that order", input->name,
                 array->name);
        array->axis[d] = axis = named;
        array->n[axis] = length;
    }
}

static bool has_shape(const Array *array, int nx, int ny, int nz)
{
    return array->n[X] == (size_t)nx && array->n[Y] == (size_t)ny && array->n[Z] == (size_t)nz;
}

static double read_unit(const Input *input, const Array *array, Property property)
{
    Quantity quantity = property <= KYZ ? PERMEABILITY : PURE_NUMBER;
    char *units = input_text(input, array->name, "units");
    double factor = quantity == PURE_NUMBER;
    if (units && *units) {
        factor = units_agree(units, units_si(quantity)) ? 1 : units_factor(units, quantity);
        if (factor == 0)
            fail("%s: '%s' has the units '%s', but should have %s or %s", input->name, array->name,
                 units, units_si(quantity), units_examples(quantity));
    }
    free(units);
    return factor;
}

/* Reads along the slowest axis whose faster ones fit in a block; returns the number of values. */
static int64_t read_block(const Input *input, const Array *array, int64_t first, int64_t left,
                          double *block)
{
    size_t at[AXES], extent[AXES], start[AXES] = {0}, count[AXES] = {0}, total = 1;
    bool whole = true;
    for (int a = 0; a < AXES; a++) {
        at[a] = (size_t)first % array->n[a];
        first /= (int64_t)array->n[a];
        /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): every extent is at least 1 */
        int64_t fitting = whole ? fewer(left, STORE_BLOCK) / (int64_t)total : 1;
        extent[a] = (size_t)fewer((int64_t)(array->n[a] - at[a]), fitting);
        total *= extent[a];
        whole = whole && extent[a] == array->n[a];
    }
    for (int d = 0; d < array->rank; d++) {
        start[d] = at[array->axis[d]];
        count[d] = extent[array->axis[d]];
    }
    input_check(input, nc_get_vara_double(input->id, array->id, start, count, block), array->name);
    input_unpack(input, array->id, (int64_t)total, block);
    return (int64_t)total;
}

static void read_variable(const Input *input, const char *name, const Layout *layout,
                          Property property, Rock *rock)
{
    Array array = {.name = name};
    if (nc_inq_varid(input->id, name, &array.id) != NC_NOERR)
        return;
    read_shape(input, &array);
    const int *n = layout->n, *fine = layout->grid->n;
    bool whole = has_shape(&array, n[X], n[Y], n[Z]);
    bool coarse = whole || has_shape(&array, n[X], n[Y], layout->layers);
    if (!coarse && !has_shape(&array, fine[X], fine[Y], fine[Z]))
        fail("%s: '%s' has %zu x %zu x %zu cells along x, y and z, but the grid has %d x %d x %d",
             input->name, name, array.n[X], array.n[Y], array.n[Z], n[X], n[Y], n[Z]);
    Values *values = rock_define(rock, property, NAN, format_text("%s", input->name));
    values->unit = read_unit(input, &array, property);
    values->refined = !coarse;

    int64_t offset = whole ? layout->first_layer * layout_layer_cells(layout) : 0;
    int64_t cells = coarse ? layout->layers * layout_layer_cells(layout) : grid_cells(layout->grid);
    double *block = allocate(fewer(cells, STORE_BLOCK), sizeof *block);
    for (int64_t done = 0, count; done < cells; done += count) {
        count = read_block(input, &array, offset + done, cells - done, block);
        for (int64_t i = 0; i < count && (property == POROSITY || property == SATURATION); i++)
            if (fabs(block[i] * values->unit - 0.5) < 0.5 + 1e-9) /* someone's rounding */
                block[i] = clamp(block[i], 0, 1 / values->unit);
        store_write(values->store, done, count, block);
    }
    free(block);
}

Rock netcdf_rock_read(const char *path, const char *name, const Layout *layout, Property wanted)
{
    Rock rock = {.usual_unit = 1};
    Input *input = input_open(path);
    free(input->name);
    input->name = format_text("%s", name);
    for (Property p = 0; p < PROPERTIES; p++)
        if ((p == SATURATION) == (wanted == SATURATION) && (p > KYZ || wanted == KXX))
            read_variable(input, property_name[p], layout, p, &rock);
    rock.isotropic = wanted == KXX && !rock.of[KXX].store;
    if (rock.isotropic)
        read_variable(input, "permeability", layout, KXX, &rock);
    input_close(input);
    return rock;
}
