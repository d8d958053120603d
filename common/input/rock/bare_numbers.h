/* Files that hold nothing but numbers, as SPE10's do: one for each cell, with x running fastest.
 * Permeability may have one, three or six such blocks: k, or xx yy zz, or those and xy xz yz. */
#ifndef INPUT_ROCK_BARE_NUMBERS_H
#define INPUT_ROCK_BARE_NUMBERS_H

#include "input/rock/rock.h"

/* Reads the `wanted` property. Messages call the file `name`. Release it with rock_free(). */
Rock bare_numbers_read(const char *path, const char *name, const Layout *layout, Property wanted);

#endif
