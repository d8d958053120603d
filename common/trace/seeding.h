/* Where lines start. Both calls are collective, and give the same lines on any number of ranks. */
#ifndef TRACE_SEEDING_H
#define TRACE_SEEDING_H

#include "trace/tracker.h"

/* Traces lines until every source term has one, and every flowing cell is crossed by the method's
 * number of them, or by as many as the grid can afford. */
void seed_until_covered(Tracker *tracker, const Bundle *bundle);

/* Traces a line through the centre of every flowing cell. */
void seed_every_cell(Tracker *tracker, const Flow *flow);

#endif
