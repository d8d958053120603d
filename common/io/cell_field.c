#include "io/cell_field.h"

#include "base/memory.h"
#include "base/tool.h"
#include "io/field.h"
#include "io/shape.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

CellBox cell_box_layer(const Grid *grid, int axis, int layer)
{
    CellBox box = cell_box_of(grid);
    box.low[axis] = layer;
    box.high[axis] = layer + 1;
    return box;
}

int64_t cell_box_index(CellBox box, const int at[AXES])
{
    int64_t index = 0;
    for (int a = AXES - 1; a >= 0; a--)
        index = index * (box.high[a] - box.low[a]) + at[a] - box.low[a];
    return index;
}

static bool is_cell_field(const Input *input, const Stored *stored)
{
    Shape shape = input_shape(input, stored);
    bool fits = shape.rank == AXES && shape.type != NC_CHAR && shape.type < NC_STRING;
    for (int d = 0; d < AXES && fits; d++) {
        char dimension[NAME_SIZE];
        input_check(input, nc_inq_dimname(stored->file, shape.dimension[d], dimension),
                    stored->name);
        fits = strcmp(dimension, axis_name[Z - d]) == 0;
    }
    return fits;
}

/* Puts the name of a tracer's field in `name`, or returns false if there is no such tracer. */
static bool name_tracer(const Input *input, int tracer, char name[NAME_SIZE])
{
    int count =
        input_has(input, "tracer_name") ? narrow(input_length(input, "tracer"), "tracers") : 0;
    if (tracer >= count)
        return false;
    char **names = input_names(input, "tracer_name", count);
    snprintf(name, NAME_SIZE, TRACER_FIELD "%s", names[tracer]);
    words_free(&(Words){(const char **)names, count});
    return true;
}

/* The cursor counts the tracers down from -1. */
bool cell_field_next(const Input *input, int *cursor, char name[NAME_SIZE])
{
    for (Stored stored; *cursor >= 0 && input_next(input, cursor, &stored);) {
        memcpy(name, stored.name, NAME_SIZE);
        /* A known field of the wrong shape is listed too, so that reading it reports the fault. */
        const Variable *known = catalogue_find(name);
        if (known ? strcmp(known->dimensions, "z y x") == 0 : is_cell_field(input, &stored))
            return true;
    }
    *cursor = *cursor >= 0 ? -1 : *cursor - 1;
    return name_tracer(input, -1 - *cursor, name);
}

void cell_field_expect(const Input *input, const char *name)
{
    char other[NAME_SIZE], *list = NULL;
    for (int cursor = 0; cell_field_next(input, &cursor, other); extend_text(&list, other))
        if (strcmp(other, name) == 0) {
            free(list);
            return;
        }
    fail("%s: has no cell field '%s'; it has %s", input->name, name, list ? list : "none");
}

double *cell_field_read_one(const Input *input, const char *name, int which, CellBox block)
{
    int64_t start[1 + AXES] = {which}, count[1 + AXES] = {1};
    for (int a = 0; a < AXES; a++) {
        start[AXES - a] = block.low[a];
        count[AXES - a] = block.high[a] - block.low[a];
    }
    double *values = allocate(cell_box_size(block), sizeof *values);
    input_block(input, name, start, count, values);
    return values;
}

double *cell_field_read(const Input *input, const char *name, CellBox block)
{
    char other[NAME_SIZE];
    for (int k = 0; strstr(name, TRACER_FIELD) == name && name_tracer(input, k, other); k++)
        if (strcmp(name, other) == 0)
            return cell_field_read_one(input, "concentration", k, block);
    int64_t start[AXES], count[AXES];
    for (int a = 0; a < AXES; a++) {
        start[Z - a] = block.low[a];
        count[Z - a] = block.high[a] - block.low[a];
    }
    double *values = allocate(cell_box_size(block), sizeof *values);
    if (catalogue_find(name))
        input_block(input, name, start, count, values);
    else
        input_foreign_block(input, name, AXES, start, count, values);
    return values;
}

double *cell_field_pores(const Input *input, const Grid *grid, CellBox block)
{
    double *pores = cell_field_read(input, "porosity", block);
    double *own =
        input_has(input, "pore_volume") ? cell_field_read(input, "pore_volume", block) : NULL;
    int64_t c = 0;
    for (int k = block.low[Z]; k < block.high[Z]; k++)
        for (int j = block.low[Y]; j < block.high[Y]; j++)
            for (int i = block.low[X]; i < block.high[X]; i++, c++)
                pores[c] =
                    own ? (pores[c] > 0) * own[c] : pores[c] * grid_volume(grid, (int[]){i, j, k});
    free(own);
    return pores;
}

double *cell_field_fluxes(const Input *input, int axis, CellBox cells, CellBox *faces)
{
    *faces = cells;
    faces->high[axis]++;
    return cell_field_read(input, flux_name[axis], *faces);
}
