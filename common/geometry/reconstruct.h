/* The course of a line through the cells of a flow: the subfaces that it takes, and its places. */
#ifndef GEOMETRY_RECONSTRUCT_H
#define GEOMETRY_RECONSTRUCT_H

#include "geometry/cell_shapes.h"
#include "geometry/segment.h"
#include "trace/flow.h"

/* Completes a line's passages, which have their cells and their stored times. The times become
 * those of the fluid, which is quicker than the lines if they carry only a part of the flow. The
 * line's number decides where it runs along an axis of which it crosses no side. */
void segments_reconstruct(const Flow *flow, const Geometry *geometry, int64_t line,
                          LineSegment *segments, int64_t count);

/* In the cell of a well that it starts or ends at, a line runs straight from or to the bore. */
void segment_join_well(const Model *model, int account, int end, LineSegment *segment);

/* The axis along which most of the bore runs. */
int completion_axis(const Completion *completion);

#endif
