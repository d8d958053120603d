/* Reading the deck that the library has parsed. Whatever is wrong fails with its place. */
#ifndef ECLIPSE_IMPORT_SOURCE_H
#define ECLIPSE_IMPORT_SOURCE_H

#include "base/message.h"
#include "eclipse/opm/library.h"

/* The keywords alone, and then all that follows from them. */
Deck source_parse(const char *path);
void source_build(Deck *deck);

/* Fails with the library's complaint, if it has one. */
void source_check(const char *complaint);

/* The deck's name, for messages. */
const char *source_name(void);

/* The last keyword of this name, or null. */
const DeckKeyword *source_find(const Deck *deck, const char *name);

/* The same for one that must be there. */
const DeckKeyword *source_get(const Deck *deck, const char *name);

/* A property of each cell, or null. */
const double *source_property(const Deck *deck, const char *name);

_Noreturn void source_fail(const DeckKeyword *keyword, const char *format, ...) PRINTF_LIKE(2);

/* Items count from 1, as manuals have them. One that is absent, or whose keyword is null, is empty:
 * its number is NaN. */
const DeckItem *source_item(const DeckKeyword *keyword, int record, int item);
double source_number(const DeckKeyword *keyword, int record, int item);
bool source_says(const DeckKeyword *keyword, int record, int item, const char *word);

/* The record that holds a region's data: an empty one stands for the one before. */
int source_record(const DeckKeyword *keyword, int region);

/* A region's table, row by row in a new array, with its gaps filled linearly. */
double *source_table(const DeckKeyword *keyword, int region, int columns, int *rows);

#endif
