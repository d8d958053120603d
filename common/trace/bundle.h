/* Streamlines spread over the ranks. Segments stay where they were traced, in pieces, and each
 * line has a record on its home rank. Nothing about a line depends on how it was cut into pieces.
 */
#ifndef TRACE_BUNDLE_H
#define TRACE_BUNDLE_H

#include "trace/flow.h"
#include "trace/lines.h"

/* Names and orders the lines: the seed's cell in the high half, and in the low half what tells
 * the lines of one cell apart. */
typedef int64_t LineKey;

static inline LineKey line_key(GlobalCell seed, uint32_t slot)
{
    return seed << 32 | slot;
}

static inline GlobalCell line_key_cell(LineKey key)
{
    return key >> 32;
}

/* A part of one line within this rank's box, in the direction of the flow. */
typedef struct {
    LineKey key;
    int position; /* of its first segment along the line; the backward half is below 0 */
    int count;
    int term[2]; /* this rank's source term at the line's INLET and OUTLET, or -1 */
    bool lead;   /* it belongs to the lead-in of a cut line */
    Cell *cell;
    float *time_of_flight;
    SubcellPath *path;
} Piece;

typedef struct {
    LineKey key;
    int backward, forward; /* segments in each half */
    int lead;              /* of the backward segments, those of a cut line's lead-in */
    int end[2];            /* INLET and OUTLET: an account, or a reason */
    bool guided;           /* made only to connect its two accounts */
    double rate;
} Line;

typedef struct {
    const Flow *flow;
    double reach;        /* of the paper's lines, s; otherwise 0 */
    bool *active_region; /* the cells that need lines, or null if all do; owned */
    Piece *pieces;
    Line *lines;
    int64_t piece_count, line_count;

    /* Set by bundle_join(): how many pieces go to and come from each home, and for every piece
     * that reports here, its line. */
    int64_t *sent, *received, *line_of;
    int64_t report_count;

    void **blocks; /* hold the segments */
    int64_t block_count, block_room, allocated[3];
    Cell *free_cell;
    float *free_time_of_flight;
    SubcellPath *free_path;
} Bundle;

void bundle_free(Bundle *bundle);

static inline bool bundle_serves(const Bundle *bundle, Cell cell)
{
    return !bundle->active_region || bundle->active_region[cell];
}

/* Appends a piece, and gives it room for its `count` segments. */
Piece *bundle_add_piece(Bundle *bundle, Piece piece);
void bundle_add_lines(Bundle *bundle, const Line *lines, int64_t count);

/* Orders keys, and pieces and lines too, which start with theirs. */
int compare_line_keys(const void *first, const void *second);

int bundle_home(const Bundle *bundle, LineKey key);

/* Collective. Sorts the pieces and the lines by key, and connects them, after any have been added.
 */
void bundle_join(Bundle *bundle);

/* Collective. Brings one item for each piece home: a new array, with one for each of line_of. */
void *bundle_report(const Bundle *bundle, const void *of_pieces, size_t size);

/* Collective. Gives each piece its line's item, of whole 64-bit words, in a new array. */
void *bundle_announce(const Bundle *bundle, const void *of_lines, size_t size);

/* Whether fluid can be moved along a line: it runs from a source to a sink, is a ring, or is a cut
 * line with its lead-in. */
static inline bool line_is_whole(const int end[2])
{
    if (end[INLET] >= 0 || end[OUTLET] >= 0)
        return end[INLET] >= 0 && end[OUTLET] >= 0;
    return end[INLET] == end[OUTLET] && (end[INLET] == END_CLOSED || end[INLET] == END_TOO_LONG);
}

#endif
