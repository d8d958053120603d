/* Which cell each row of a rock file belongs to: by its coordinates or indices, or else in turn. */
#ifndef INPUT_ROCK_PLACEMENT_H
#define INPUT_ROCK_PLACEMENT_H

#include "input/rock/legend.h"
#include "input/rock/ruler.h"

typedef struct {
    const Grid *grid;
    int count; /* of the columns that place a row */
    struct {
        int name, column;
        int64_t stride; /* between its cells */
        Ruler ruler;
    } by[AXES];
    int64_t rows;        /* placed so far */
    unsigned char *seen; /* a bit for each cell, if there are such columns */
} Placement;

/* Goes through the rows, from the first, if there are columns that place them. */
Placement placement_create(DataTable *table, const Legend *legend, const Grid *grid);

/* The cell of the current row; past the grid's last for a row too many. */
GlobalCell placement_next(Placement *placement, const DataTable *table);

/* Fails unless every cell has had one row, and frees the placement. */
void placement_finish(Placement *placement, const DataTable *table);

#endif
