/* What the columns of a rock file hold, by their headings. */
#ifndef INPUT_ROCK_LEGEND_H
#define INPUT_ROCK_LEGEND_H

#include "input/rock/names.h"
#include "input/text/data_table.h"

/* For each name, NAME_K and NAME_ISOTROPIC apart, which become what they stand for. */
typedef struct {
    int column[NAMES];  /* or -1 */
    double unit[NAMES]; /* its size in SI, or 0 where the file does not say */
    bool isotropic;     /* KXX is meant for every axis */
} Legend;

/* Reads the header. A single column of data with an unknown name is taken for the `wanted`
 * property, and other such columns are skipped; a note says so. Fails on what is ambiguous. */
Legend legend_read(const DataTable *table, const Layout *layout, Property wanted);

/* The name of the column that places rows along an axis, or -1. An index has precedence. */
int legend_placing(const Legend *legend, int axis);

#endif
