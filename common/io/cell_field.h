/* Any variable of a file that has one value in each cell, those that a user added included. Each
 * tracer counts as one too, named concentration_NAME. */
#ifndef IO_CELL_FIELD_H
#define IO_CELL_FIELD_H

#include "grid/grid.h"
#include "io/input.h"

#define TRACER_FIELD "concentration_"

/* The cells, or faces, from `low` up to but without `high`. */
typedef struct {
    int low[AXES], high[AXES];
} CellBox;

static inline CellBox cell_box_of(const Grid *grid)
{
    return (CellBox){.high = {grid->n[X], grid->n[Y], grid->n[Z]}};
}

/* One layer of the grid across an axis. */
CellBox cell_box_layer(const Grid *grid, int axis, int layer);

static inline int64_t cell_box_size(CellBox box)
{
    return (int64_t)(box.high[X] - box.low[X]) * (box.high[Y] - box.low[Y]) *
           (box.high[Z] - box.low[Z]);
}

/* The place of a cell among the box's values, which have x running fastest. */
int64_t cell_box_index(CellBox box, const int at[AXES]);

/* Puts the name of the next cell field in `name`, or returns false. Start *cursor at 0. */
bool cell_field_next(const Input *input, int *cursor, char name[NAME_SIZE]);

/* Fails with a list of the file's cell fields unless this is one of them. */
void cell_field_expect(const Input *input, const char *name);

/* A block of a cell field or of a flux, in a new array. A variable of the file format is checked
 * as usual. In any other, missing values become NaN. */
double *cell_field_read(const Input *input, const char *name, CellBox block);

/* The same for one of the fields that a variable has. */
double *cell_field_read_one(const Input *input, const char *name, int which, CellBox block);

/* The pore volumes of a block, m3, in a new array. */
double *cell_field_pores(const Input *input, const Grid *grid, CellBox block);

/* The flux along an axis through the faces of a block of cells, in a new array, and the block
 * that those faces form. */
double *cell_field_fluxes(const Input *input, int axis, CellBox cells, CellBox *faces);

#endif
