/* Notes on the keywords that are not used: one for each of the first few, and one for the rest. */
#ifndef INPUT_GRDECL_SKIPPED_H
#define INPUT_GRDECL_SKIPPED_H

#include "input/grdecl/keyword.h"

/* Start from {0}. */
typedef struct {
    char names[1024]; /* each is followed by a space */
    int count;
    int noted; /* the length of those that have had their own note */
    bool full;
} Skipped;

void skipped_add(Skipped *skipped, const Tokens *tokens, const Keyword *keyword);
void skipped_finish(const Skipped *skipped, const char *name);

#endif
