/* Numbered lines, wherever they are kept: in a file, or in a bundle that has just been traced.
 * The ranks take them in rounds, each a batch of consecutive lines. */
#ifndef TRACE_LINE_STORE_H
#define TRACE_LINE_STORE_H

#include "trace/bundle.h"

typedef struct {
    const Model *model;
    int64_t lines, segments; /* of all ranks */
    double reach;            /* of the paper's lines, s; otherwise 0 */
    bool tracked;            /* the segments say which subcells of their cells they pass */
    const Input *input;      /* the file, or null */
    bool of_step;            /* these are only its first lines, which have a `step_line_rate` */

    const Bundle *bundle;
    int64_t first_line;     /* the number of this rank's first line record */
    int64_t *first_segment; /* of each of those lines, and the end of the last */
    int64_t (*owner)[2]; /* for each piece, its line's number and the piece's place in the line */
    int *global;         /* a field of the cells' numbers */
} LineStore;

/* The file or the joined bundle must outlive the store. The second is collective. */
LineStore line_store_of_file(const Input *input, const Model *model);
LineStore line_store_of_bundle(const Bundle *bundle);
void line_store_free(LineStore *store);

/* In round k, rank r takes the lines from cut[k * ranks + r] to the next cut. Free the cuts. */
typedef struct {
    int64_t *cut;
    int64_t count;
} Rounds;

/* Collective. Batches with equal numbers of segments. */
Rounds rounds_by_length(const LineStore *store);

/* Collective. Loads this rank's batch of a round, and returns the number of its first line. */
int64_t line_store_load(const LineStore *store, const Rounds *rounds, int64_t round, Lines *lines);

/* Collective. Writes the lines of a step. If they serve only some cells, `whole` serves all, and
 * its lines follow; otherwise that is null. Nothing can be declared afterward. */
void line_store_write(Output *output, const LineStore *store, const LineStore *whole);

#endif
