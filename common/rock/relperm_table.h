/* Tables of relative permeability, with the columns of SWOF: the water saturation, krw, kro and
 * the capillary pressure, which the model neglects and which gets a warning unless it is 0. */
#ifndef ROCK_RELPERM_TABLE_H
#define ROCK_RELPERM_TABLE_H

#include "model/fluid.h"
#include "text/tokens.h"

/* Reads and checks rows of three or four numbers, under an optional header. */
void relperm_table_read(const char *path, const char *name, Fluid *fluid);

/* Reads the data of SWOF, up to a slash or the end. */
void relperm_table_scan(Tokens *tokens, Fluid *fluid);

#endif
