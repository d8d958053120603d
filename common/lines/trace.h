/* The streamlines of a flow, for either transport. Both calls are collective, and return a linked
 * bundle that points to the flow. */
#ifndef LINES_TRACE_H
#define LINES_TRACE_H

#include "lines/bundle.h"

/* Whole lines that cross every flowing cell, with their rates. */
Bundle trace_whole_lines(const Flow *flow);

/* The paper's lines, one through every cell centre, for a step of this length in seconds. */
Bundle trace_from_every_cell(const Flow *flow, double step);

#endif
