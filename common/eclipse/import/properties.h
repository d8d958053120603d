/* The arrays that have a value for each cell, and the boxes and operations that fill them. The
 * library's releases differ on these, and drop some operations, so it is not asked.
 *
 * Values are in SI, with NaN where a cell has none yet, and belong to the deck. */
#ifndef ECLIPSE_IMPORT_PROPERTIES_H
#define ECLIPSE_IMPORT_PROPERTIES_H

#include "eclipse/import/deck.h"
#include "input/grdecl/arrays.h"

extern const char *const permeability_keyword[AXES];

/* Follows the keywords of one part of the deck. Those that set TRANX, TRANY or TRANZ wait for the
 * second function, which needs those three defined. */
void properties_read(Deck *deck, int section);
void properties_edit_transmissibilities(Deck *deck);

/* Reads one array of SCHEDULE, within the BOX that is open there. */
void properties_read_keyword(Deck *deck, const DeckKeyword *keyword);

/* An array as it is so far, or null. */
const double *properties_find(const Deck *deck, const char *name);

/* A multiplier has an array for each of GRID, EDIT and SCHEDULE, each starting from 1. */
const double *properties_multiplier(const Deck *deck, const char *name, int section);

/* The array that a part's keywords of this name would set. A new one has its default. */
double *properties_define(Deck *deck, const char *name, int section);

/* The first keyword that gives an array or operates with it, or null. */
const DeckKeyword *properties_first_use(const Deck *deck, const char *name);

/* Whether a keyword is one of those that are followed here. */
bool is_property_keyword(const DeckKeyword *keyword);

/* The name of the array that a record of an operation sets, or null for any other keyword. */
const char *properties_target(const DeckKeyword *keyword, int record);

/* The regions that an item names, by their array or its first letter, or else the deck's usual. */
const double *properties_regions(Deck *deck, const DeckKeyword *keyword, int record, int item);

/* The box in six items from this one on. A default is the grid's own limit, but six of them leave
 * the box as it is. */
void properties_box(const Deck *deck, const DeckKeyword *keyword, int record, int item, Box *box);

#endif
