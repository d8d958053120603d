/* The arrays that have a value for each cell, and the boxes and operations that fill them. They are
 * worked out here, since the library's releases disagree on them and drop some operations. Values
 * are in SI, with NaN where a cell has none yet. The deck owns them. */
#ifndef ECLIPSE_IMPORT_PROPERTIES_H
#define ECLIPSE_IMPORT_PROPERTIES_H

#include "eclipse/import/deck.h"
#include "input/grdecl/arrays.h"

extern const char *const permeability_keyword[AXES];

/* Applies the array keywords and operations of one section. Those that set TRANX, TRANY or TRANZ
 * are left to the second function, which is called once the geometry has defined these arrays. */
void properties_read(Deck *deck, int section);
void properties_edit_transmissibilities(Deck *deck);

/* Reads one array of SCHEDULE, within the BOX that is open there. */
void properties_read_keyword(Deck *deck, const DeckKeyword *keyword);

/* An array as it is so far, or null. */
const double *properties_find(const Deck *deck, const char *name);

/* A multiplier has an array for each of GRID, EDIT and SCHEDULE, each starting from 1. */
const double *properties_multiplier(const Deck *deck, const char *name, int section);

/* The array that a keyword of this name would set in this section. A new one holds its default. */
double *properties_define(Deck *deck, const char *name, int section);

/* The first keyword that gives an array or operates with it, or null. */
const DeckKeyword *properties_first_use(const Deck *deck, const char *name);

/* Whether a keyword is an array, an operation on arrays, BOX or ENDBOX. */
bool is_property_keyword(const DeckKeyword *keyword);

/* The name of the array that a record of an operation sets, or null for any other keyword. */
const char *properties_target(const DeckKeyword *keyword, int record);

/* The region array that an item names in full or by F, M or O. The default is whichever of MULTNUM
 * and FLUXNUM is given. With both, simulators agree on MULTNUM only if item 2 of GRIDOPTS is set.
 */
const double *properties_regions(Deck *deck, const DeckKeyword *keyword, int record, int item);

/* Reads a box from six items, starting at this one, by the rules of box_set(). */
void properties_box(const Deck *deck, const DeckKeyword *keyword, int record, int item, Box *box);

#endif
