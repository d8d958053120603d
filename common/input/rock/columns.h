/* Rock files of plain numbers: a row for each cell under a header, or bare blocks. Messages call a
 * file `name`. */
#ifndef INPUT_ROCK_COLUMNS_H
#define INPUT_ROCK_COLUMNS_H

#include "grid/grid.h"
#include "input/rock/rock.h"
#include "input/text/data_table.h"

/* Opens a rock file at its first row of numbers, with or without a header above that. */
DataTable *columns_open(const char *path, const char *name);

/* Whether the file has a header, and not just a title that happens to hold such names. */
bool columns_recognises(const char *path, const char *name, const Layout *layout);

/* Reads the `wanted` property and those that go with it. Release the result with rock_free(). */
Rock columns_read(const char *path, const char *name, const Layout *layout, Property wanted);

/* Takes GSLIB's header from the start of the rows, moves to the first row of data, and returns
 * whether there was one. If `n` is not null, a size that the header states must agree with it. */
bool gslib_find_data(DataTable *table, const int n[AXES]);

/* Whether a file has such a header, with numbers under it. */
bool gslib_recognises(const char *path, const char *name);

/* As columns_read(), for a file that holds nothing but numbers. */
Rock bare_numbers_read(const char *path, const char *name, const Layout *layout, Property wanted);

#endif
