/* The streamlines of a flow. */
#ifndef TRACE_TRACE_H
#define TRACE_TRACE_H

#include "trace/bundle.h"

/* Collective. Returns a linked bundle that points to the flow, and serves for a step of `step`
 * seconds. For the conservative transport it has lines that cross every flowing cell, with their
 * rates. For the paper's it has a line through every cell centre. Lines that are wanted for that
 * `step_only` may leave out the cells that water cannot come to in it. */
Bundle trace_lines(const Flow *flow, double step, bool step_only);

#endif
