/* The streamlines of a flow. Every call is collective. */
#ifndef TRACE_TRACE_H
#define TRACE_TRACE_H

#include "trace/bundle.h"
#include "trace/tracker.h"

/* Both return a joined bundle that points to the flow. */

/* Whole lines that cross every flowing cell, with their rates. If the active region is not null,
 * they need only cross its cells; the bundle takes it over. */
Bundle trace_whole_lines(const Flow *flow, TraceOptions options, bool *active_region);

/* The paper's lines: one through every cell centre, for a time of flight `reach`, s. */
Bundle trace_from_every_cell(const Flow *flow, TraceOptions options, double reach);

/* The parts of those two, in their order. They give the same lines on any number of ranks. */

/* Traces lines until every source term has one, and every flowing cell is crossed by the method's
 * number of them, or by as many as the grid can afford. */
void seed_until_covered(Tracker *tracker, const Bundle *bundle);

/* Traces a line through the centre of every flowing cell. */
void seed_every_cell(Tracker *tracker, const Flow *flow);

/* Gives the lines of a joined bundle rates that sum nearly to the throughput of every
 * cell and source term. Broken and guided lines get none. */
void rates_fit_cells(Bundle *bundle);

/* Scales the rates of a joined bundle. If no line runs between two accounts, and the
 * totals cannot be met without one, it first has the tracker add one. */
void rates_match_totals(Bundle *bundle, Tracker *tracker);

/* Adds one line to the account `outlet` from every account that the fluxes link to it
 * and that is not `connected` yet. Each keeps to the strongest fluxes that lead there. */
void guide_lines_to(Tracker *tracker, const Flow *flow, int outlet, const bool *connected);

#endif
