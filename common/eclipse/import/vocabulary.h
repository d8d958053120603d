/* What becomes of each keyword. docs/decks.md has the same lists. */
#ifndef ECLIPSE_IMPORT_VOCABULARY_H
#define ECLIPSE_IMPORT_VOCABULARY_H

#include <stdbool.h>

/* The parts of a deck, as bits. */
enum {
    IN_RUNSPEC = 1,
    IN_GRID = 2,
    IN_EDIT = 4,
    IN_PROPS = 8,
    IN_REGIONS = 16,
    IN_SOLUTION = 32,
    IN_SUMMARY = 64,
    IN_SCHEDULE = 128,
};

/* What a deck asks for and the simulator lacks. */
typedef struct {
    const char *feature; /* null if nothing is lacking */
    bool of_grid;        /* not even the grid would be right without it */
} Lack;

/* The part that a keyword opens, or 0. */
int vocabulary_part(const char *name);

/* What a keyword lacks in this part. One that is in no list lacks something. */
Lack vocabulary_lack(const char *name, int part);

/* Whether a word is among others, which single spaces divide. Letter case does not count. */
bool word_is_among(const char *word, const char *words);

#endif
