/* Telling a deck from a case file. */
#ifndef ECLIPSE_RECOGNISE_H
#define ECLIPSE_RECOGNISE_H

#include <stdbool.h>

/* Whether RUNSPEC or INCLUDE opens a line before any [section] does. A pipe is not read, and is no
 * deck. */
bool is_deck(const char *path);

#endif
