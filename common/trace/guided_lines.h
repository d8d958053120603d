/* Lines between wells whose flow is too thin for any of Pollock's lines to have found it. */
#ifndef TRACE_GUIDED_LINES_H
#define TRACE_GUIDED_LINES_H

#include "trace/tracker.h"

/* Collective. Adds one line to the account `outlet` from every account that the fluxes link to it
 * and that is not `connected` yet. Each keeps to the strongest fluxes that lead there. */
void guide_lines_to(Tracker *tracker, const Flow *flow, int outlet, const bool *connected);

#endif
