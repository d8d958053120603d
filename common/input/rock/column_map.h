/* Which column of a rock file holds which property, coordinate or index, by the headings. */
#ifndef INPUT_ROCK_COLUMN_MAP_H
#define INPUT_ROCK_COLUMN_MAP_H

#include "input/rock/names.h"
#include "input/text/data_table.h"

/* Indexed as `rock_names`. NAME_K and NAME_ISOTROPIC are resolved into what they stand for. */
typedef struct {
    int column[NAMES];  /* from 0, or -1 if the file has none */
    double unit[NAMES]; /* its size in SI, or 0 where the file does not say */
    bool isotropic;     /* KXX is meant for every axis */
} ColumnMap;

/* Reads the header. A single column of data with an unknown name is taken for the `wanted`
 * property, and other such columns are skipped; a note says so. Fails on what is ambiguous. */
ColumnMap column_map_read(const DataTable *table, const Layout *layout, Property wanted);

#endif
