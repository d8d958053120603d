/* GSLIB's header: a line of title, the number of variables and perhaps the grid's size, and then a
 * line with the name of each variable. */
#ifndef INPUT_ROCK_GSLIB_H
#define INPUT_ROCK_GSLIB_H

#include "grid/grid.h"
#include "input/text/data_table.h"

/* Takes such a header from the start of the rows, moves to the first row of data, and returns
 * whether there was one. If `n` is not null, a size that the header states must agree with it. */
bool gslib_find_data(DataTable *table, const int n[AXES]);

/* Whether a file has such a header, with numbers under it. */
bool gslib_recognises(const char *path, const char *name);

#endif
