/* Where a streamline runs inside its cells, which a file does not store.
 *
 * In Pollock's velocity field each coordinate moves by itself, and it is known exactly wherever
 * the line crosses a side of its axis. From there the stored times of flight carry it on. */
#ifndef GEOMETRY_SEGMENT_H
#define GEOMETRY_SEGMENT_H

#include "grid/grid.h"

/* The positions along one axis at which a line may enter a cell or leave it: a single one on a side
 * across that axis, a strip of a side that has several gates, or else all. */
typedef struct {
    double from, width;
} Opening;

/* One passage through one cell. Positions run from 0 on the cell's low side to 1 on its high. */
typedef struct {
    int at[AXES];
    double time;           /* s */
    double speed[AXES][2]; /* on the low and the high side, in cell widths per second */
    Opening opening_in[AXES], opening_out[AXES];
    double entry[AXES], exit[AXES];
} LineSegment;

/* Sets the entries and exits of a line's passages along one axis. If the line crosses no side of
 * that axis, its position is not known: `guess`, from 0 to 1, picks one of those that are possible.
 */
void segments_locate(LineSegment *segments, int64_t count, int axis, double guess);

/* The position along an axis after a fraction of the passage's time. */
double segment_position(const LineSegment *segment, int axis, double fraction);

#endif
