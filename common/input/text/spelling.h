/* Looking a word up, in any letter case, in a table whose rows have a name. `names` points at the
 * first row's name, `stride` is the size of a row, and a null name ends the table. */
#ifndef INPUT_TEXT_SPELLING_H
#define INPUT_TEXT_SPELLING_H

#include <stdbool.h>
#include <stddef.h>

/* The word's row, or -1. */
int spelling_index(const char *word, const char *const *names, size_t stride);

/* The word's row. Fails at `place` if there is none, with the nearest name as a suggestion.
 * `what` says what the word should have been, such as "section". */
int spelling_find(const char *word, const char *const *names, size_t stride, const char *place,
                  const char *what);

/* Whether the word is in a list such as "x xc xcoord*", where a star stands for any ending. Here
 * the letter case counts. */
bool spelling_is_listed(const char *word, const char *names);

#endif
