#include "input/rock/netcdf_rock.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "input/rock/names.h"
#include "input/rock/netcdf_axes.h"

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

static bool has_shape(const NetcdfArray *array, int nx, int ny, int nz)
{
    return array->n[X] == (size_t)nx && array->n[Y] == (size_t)ny && array->n[Z] == (size_t)nz;
}

static double read_unit(const Input *input, const NetcdfArray *array, Property property,
                        const Layout *layout)
{
    Quantity quantity = name_quantity(property, layout);
    char *units = input_text(input, array->name, "units");
    double factor = quantity == PURE_NUMBER;
    if (units && *units) {
        factor = name_unit(property, units, layout);
        if (factor == 0)
            fail("%s: '%s' has the units '%s': %s", input->name, array->name, units,
                 units_complaint(units, quantity));
    }
    free(units);
    return factor;
}

/* Reads a box of the grid, in the grid's order. `stored` has room for it. */
static void read_box(const Input *input, const NetcdfArray *array, const int64_t at[AXES],
                     const int64_t extent[AXES], double *stored, double *block)
{
    int64_t start[MOST_DIMENSIONS], count[MOST_DIMENSIONS], stride[AXES] = {0};
    int64_t corner = 0, size = 1;
    for (int d = array->rank - 1; d >= 0; size *= count[d--]) {
        int a = array->axis[d];
        start[d] = 0;
        count[d] = a < 0 ? 1 : extent[a];
        if (a < 0)
            continue;
        start[d] = array->reversed[a] ? (int64_t)array->n[a] - at[a] - extent[a] : at[a];
        stride[a] = array->reversed[a] ? -size : size;
        corner += array->reversed[a] ? (extent[a] - 1) * size : 0;
    }
    input_foreign_block(input, array->name, array->rank, start, count, stored);
    for (int64_t k = 0; k < extent[Z]; k++)
        for (int64_t j = 0; j < extent[Y]; j++)
            for (int64_t i = 0; i < extent[X]; i++)
                *block++ = stored[corner + i * stride[X] + j * stride[Y] + k * stride[Z]];
}

/* Reads from the cell `first` on, as many of the `left` cells as form one box and fit in a block:
 * part of a row, whole rows or whole layers. Returns their number. */
static int64_t read_block(const Input *input, const NetcdfArray *array, int64_t first, int64_t left,
                          double *block)
{
    int64_t at[AXES], extent[AXES], total = 1;
    bool whole = true;
    for (int a = 0; a < AXES; a++) {
        int64_t n = (int64_t)array->n[a];
        at[a] = first % n;
        first /= n;
        /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): every extent is at least 1 */
        extent[a] = fewer(n - at[a], whole ? fewer(left, DISK_BLOCK) / total : 1);
        total *= extent[a];
        whole = whole && extent[a] == n;
    }
    double *stored = allocate(total, sizeof *stored);
    read_box(input, array, at, extent, stored, block);
    free(stored);
    return total;
}

static void read_variable(const Input *input, const char *name, const Layout *layout,
                          Property property, Rock *rock)
{
    NetcdfArray array = {.name = name};
    if (nc_inq_varid(input->id, name, &array.id) != NC_NOERR)
        return;
    netcdf_axes_read(input, &array, layout);
    const int *n = layout->n, *fine = layout->grid->n;
    bool whole = has_shape(&array, n[X], n[Y], n[Z]);
    bool coarse = whole || has_shape(&array, n[X], n[Y], layout->layers);
    if (!coarse && !has_shape(&array, fine[X], fine[Y], fine[Z]))
        fail("%s: '%s' has %zu x %zu x %zu cells along x, y and z, but the grid has %d x %d x %d",
             input->name, name, array.n[X], array.n[Y], array.n[Z], n[X], n[Y], n[Z]);
    Values *values = rock_define(rock, property, NAN, format_text("%s", input->name));
    values->unit = read_unit(input, &array, property, layout);
    values->refined = !coarse;

    int64_t offset = whole ? layout->first_layer * layout_layer_cells(layout) : 0;
    int64_t cells = coarse ? layout->layers * layout_layer_cells(layout) : grid_cells(layout->grid);
    double *block = allocate(fewer(cells, DISK_BLOCK), sizeof *block);
    for (int64_t done = 0, count; done < cells; done += count) {
        count = read_block(input, &array, offset + done, cells - done, block);
        disk_array_write(values->store, done, count, block);
    }
    free(block);
}

Rock netcdf_rock_read(const char *path, const char *name, const Layout *layout, Property wanted)
{
    Rock rock = {.usual_unit = 1};
    Input *input = input_open(path);
    set_text(&input->name, name);
    for (Property p = 0; p < PROPERTIES; p++)
        if (property_goes_with(p, wanted))
            read_variable(input, property_name[p], layout, p, &rock);
    rock.isotropic = wanted == KXX && !rock.of[KXX].store;
    if (rock.isotropic)
        read_variable(input, layout->unit_conductivity > 0 ? "conductivity" : "permeability",
                      layout, KXX, &rock);
    input_close(input);
    return rock;
}
