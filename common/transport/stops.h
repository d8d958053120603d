/* The states within a step are not fed back. The fronts give each its own, and the slower parts of
 * the step are shared out by time, which spares solving them for every report. */
#ifndef TRANSPORT_STOPS_H
#define TRANSPORT_STOPS_H

#include "model/ledger.h"

/* Collective. Gives a stop its part of a change that has taken the step's end from `before` to
 * `after`. Both phases are conserved. */
void stop_follow(Moment *stop, const State *start, const Moment *before, const Moment *after);

#endif
