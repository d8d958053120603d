/* Reconstructs where a stored streamline enters and leaves each of its cells, from the
 * fluxes. */
#ifndef GEOMETRY_RECONSTRUCT_H
#define GEOMETRY_RECONSTRUCT_H

#include "geometry/cell_shapes.h"
#include "geometry/segment.h"
#include "trace/flow.h"

/* Gives a segment whose speeds are 0 those of its cell, times a factor. As in the tracing, all
 * subfaces of a side count as one face. */
void segment_set_speeds(const Flow *flow, double factor, LineSegment *segment);

/* Completes a line's segments, of which only the cells and the stored times are set. The times
 * become those of the fluid, which is faster than the lines if they carry only a part of the flow.
 * Along an axis on which the line never changes cell its position is unknown, and is drawn from its
 * number. */
void segments_reconstruct(const Flow *flow, const Geometry *geometry, int64_t line,
                          LineSegment *segments, int64_t count);

/* If `account` is a well, makes the first (INLET) or last (OUTLET) segment of a line run
 * straight from or to the wellbore. */
void segment_join_well(const Model *model, int account, int end, LineSegment *segment);

/* The axis along which a completion is longest. */
int completion_axis(const Completion *completion);

/* The same for the completion that a well's account has in a cell. */
int bore_axis(const Model *model, int account, const int at[AXES]);

#endif
