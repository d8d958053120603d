/* The states of a run differ in their values, but seldom in their layout, and the library takes far
 * longer to lay out a small file than to fill it. So a series keeps a few files open, as drafts. It
 * overwrites the values in one that has the right layout, flushes it, and saves a copy as the
 * state.
 *
 * Every call is collective. A parallel writer has no drafts. */
#ifndef IO_DRAFTS_H
#define IO_DRAFTS_H

#include "io/input.h"
#include "io/writer.h"

enum { MOST_DRAFTS = 3 };

typedef struct {
    uint64_t layout; /* a hash of it; 0 if there is no draft */
    Writer writer;
    Input input; /* the same open file. It has no name on the disk, only this one's descriptor. */
} Draft;

/* The one that was used last comes first. Start from {0}. */
typedef struct {
    Draft draft[MOST_DRAFTS];
} Drafts;

/* Puts the draft with this layout first, and returns whether there is one. If not, a new file must
 * be adopted in the first place. */
bool drafts_choose(Drafts *drafts, uint64_t layout);
void drafts_adopt(Drafts *drafts, uint64_t layout, Writer writer);

/* Names the first draft after a file. On rank 0 it returns that draft, to be read; otherwise null.
 */
const Input *drafts_name(Drafts *drafts, const char *path);

/* Copies the first draft to the file that it is named after. Each rank copies a part. */
void drafts_save(Drafts *drafts);

void drafts_free(Drafts *drafts);

#endif
