/* Choosing a data file's reader by its content. `path` holds the content of the file `name`. */
#ifndef INPUT_CASE_FORMATS_H
#define INPUT_CASE_FORMATS_H

#include "input/rock/relperm_table.h"
#include "input/rock/rock.h"

/* Values without a name are taken for the `wanted` property, where KXX stands for the tensor. */
Rock rock_read(const char *path, const char *name, const Layout *layout, Property wanted);

/* Reads and checks a table of relative permeability. */
RelpermTable table_read(const char *path, const char *name);

#endif
