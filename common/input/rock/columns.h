/* Rock files with a row for each cell, under a header (a row of names, or GSLIB's). */
#ifndef INPUT_ROCK_COLUMNS_H
#define INPUT_ROCK_COLUMNS_H

#include "input/rock/rock.h"
#include "input/text/data_table.h"

/* Opens a rock file at its first row of numbers, with or without a header above that. */
DataTable *columns_open(const char *path, const char *name);

/* Whether the file has a header, and not just a title that happens to hold such names. */
bool columns_recognises(const char *path, const char *name, const Layout *layout);

/* Reads the `wanted` property and those that go with it. Release the result with rock_free(). */
Rock columns_read(const char *path, const char *name, const Layout *layout, Property wanted);

#endif
