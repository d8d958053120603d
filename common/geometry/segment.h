/* Where a streamline runs inside its cells, which a file does not store. In Pollock's velocity
 * field each coordinate moves independently of the others. It is known exactly wherever the line
 * crosses a face across its axis, and the stored times of flight carry it on from there. */
#ifndef GEOMETRY_SEGMENT_H
#define GEOMETRY_SEGMENT_H

#include "grid/grid.h"

/* The positions along one axis at which a line may enter a cell or leave it: a single one on a
 * side across that axis, the strip of one subface, or else the whole width. */
typedef struct {
    double from, width;
} Opening;

/* The part of a line in one cell. Positions run from 0 on the cell's low side to 1 on its high
 * side. */
typedef struct {
    int at[AXES];
    double time;           /* s */
    double speed[AXES][2]; /* on the low and the high side, in cell widths per second */
    Opening opening_in[AXES], opening_out[AXES];
    double entry[AXES], exit[AXES];
} LineSegment;

/* Sets the entries and exits of a line's segments along one axis. If the line crosses no face
 * across that axis, its position is not known: `guess`, from 0 to 1, picks one of those that are
 * possible. */
void segments_locate(LineSegment *segments, int64_t count, int axis, double guess);

/* Runs a segment from its entry to the side by which it leaves, and sets its time and its exit.
 * Returns that side, 2 * axis + side; or -1 if it never leaves, and then it stays at its entry.
 * This is pollock_advance() for one particle, in the precision that a user's coordinates need. */
int segment_find_exit(LineSegment *segment);

/* Ends a segment after this time, wherever it has got to. */
void segment_stop(LineSegment *segment, double time);

/* The position along an axis after a fraction of the segment's time of flight. */
double segment_position(const LineSegment *segment, int axis, double fraction);

#endif
