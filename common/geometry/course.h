/* The course of a line through the cells of a flow: the subfaces that it takes, and its places. */
#ifndef GEOMETRY_COURSE_H
#define GEOMETRY_COURSE_H

#include "geometry/cell_shapes.h"
#include "geometry/passage.h"
#include "trace/flow.h"

/* Completes a line's passages, which have their cells and their stored times. The times become
 * those of the fluid, which is quicker than the lines if they carry only a part of the flow. The
 * line's number decides where it runs along an axis of which it crosses no side. */
void course_follow(const Flow *flow, const Geometry *geometry, int64_t line, Passage *passages,
                   int64_t count);

/* In the cell of a well that it starts or ends at, a line runs straight from or to the bore. */
void course_join_well(const Model *model, int account, int end, Passage *passage);

/* The axis along which most of the bore runs. */
int completion_axis(const Completion *completion);

#endif
