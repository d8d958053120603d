/* The streamlines of a flow. Both calls are collective, and return a joined bundle that points to
 * the flow. */
#ifndef TRACE_TRACE_H
#define TRACE_TRACE_H

#include "trace/tracker.h"

/* Whole lines that cross every flowing cell, with their rates. If the active region is not null,
 * they need only cross its cells; the bundle takes it over. */
Bundle trace_whole_lines(const Flow *flow, TraceOptions options, bool *active_region);

/* The paper's lines: one through every cell centre, for a time of flight `reach`, s. */
Bundle trace_from_every_cell(const Flow *flow, TraceOptions options, double reach);

#endif
