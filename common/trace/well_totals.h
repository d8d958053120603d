/* Making the lines carry exactly what each boundary and well takes in and gives out. */
#ifndef TRACE_WELL_TOTALS_H
#define TRACE_WELL_TOTALS_H

#include "trace/tracker.h"

/* Collective. Scales the rates of a joined bundle. If no line runs between two accounts, and the
 * totals cannot be met without one, it first has the tracker add one. */
void rates_match_totals(Bundle *bundle, Tracker *tracker);

#endif
