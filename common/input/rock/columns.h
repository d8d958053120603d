/* Rock files with a row for each cell, under a header or GSLIB's, which names their columns. */
#ifndef INPUT_ROCK_COLUMNS_H
#define INPUT_ROCK_COLUMNS_H

#include "input/rock/rock.h"
#include "input/text/data_table.h"

/* Opens a rock file at its first row of numbers, whether it has a header or not. */
DataTable *columns_open(const char *path, const char *name);

/* Whether the file has a header, and not just a title that happens to hold such names. */
bool columns_recognises(const char *path, const char *name, const Layout *layout);

Rock columns_read(const char *path, const char *name, const Layout *layout, Property wanted);

#endif
