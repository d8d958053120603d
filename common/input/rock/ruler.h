/* From a column of coordinates or indices to the cells along one axis. Every cell has a row, so the
 * column's lowest and highest values tell its origin and its unit. */
#ifndef INPUT_ROCK_RULER_H
#define INPUT_ROCK_RULER_H

#include "grid/grid.h"

typedef struct {
    int n;              /* cells */
    const double *face; /* m; null if the column can only hold indices */
    double unit;        /* m, or 0 where the file does not say */
    bool upward;        /* the highest value is the first cell's */
    double low, high;
} Ruler;

/* Settles the unit, or drops the faces in favour of indices, which count from 0 or 1.
 * Returns false if the range from `low` to `high` suits neither. */
bool ruler_settle(Ruler *ruler);

/* The cell, from 0, whose centre or index a value of the column is, or -1. */
int ruler_cell(const Ruler *ruler, double value);

/* From the first cell's centre to the last one's, m. */
double ruler_extent(const Ruler *ruler);

#endif
