/* Which cell each row of a rock file belongs to: the one at its coordinates or indices or, if the
 * file has none, the next in the grid's order. */
#ifndef INPUT_ROCK_PLACEMENT_H
#define INPUT_ROCK_PLACEMENT_H

#include "input/rock/column_map.h"

/* A column of coordinates or indices along one axis. Every cell has a row, so the column's lowest
 * and highest values tell its origin and its unit. */
typedef struct {
    int name, column;   /* in `rock_names`, and in the file */
    int n;              /* cells along the axis */
    int64_t stride;     /* between the numbers of neighbouring cells */
    const double *face; /* the grid's, m; null if the column holds indices */
    double unit;        /* of the coordinates, m; at first 0 if the file does not say */
    double low, high;   /* of its values */
} PositionColumn;

typedef struct {
    const Grid *grid;
    int count; /* of position columns */
    PositionColumn by[AXES];
    int64_t rows;        /* placed so far */
    unsigned char *seen; /* a bit for each cell, if there are such columns */
} Placement;

/* If there are position columns, reads all rows to find their ranges. The table must then be opened
 * again. */
Placement placement_create(DataTable *table, const ColumnMap *map, const Grid *grid);

/* The cell of the current row; past the grid's last for a row too many. */
GlobalCell placement_next(Placement *placement, const DataTable *table);

/* Fails unless every cell has had one row, and frees the placement. */
void placement_finish(Placement *placement, const DataTable *table);

#endif
