/* The flow that each line carries. */
#ifndef TRACE_RATES_H
#define TRACE_RATES_H

#include "trace/bundle.h"

/* Collective. Gives the lines of a joined bundle rates that sum nearly to the throughput of every
 * cell and source term. Broken and guided lines get none. */
void rates_fit_cells(Bundle *bundle);

#endif
