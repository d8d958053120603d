/* Making the lines carry exactly what each boundary and well takes in and gives out. */
#ifndef TRACE_WELL_TOTALS_H
#define TRACE_WELL_TOTALS_H

#include "trace/tracker.h"

/* Collective. Scales the rates of a linked bundle. If its lines miss an NNC between two
 * accounts that the rates cannot do without, it first has the tracker add one. */
void rates_match_totals(Bundle *bundle, Tracker *tracker);

#endif
