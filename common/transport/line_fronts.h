/* Front tracking along a batch of active lines. */
#ifndef TRANSPORT_LINE_FRONTS_H
#define TRANSPORT_LINE_FRONTS_H

#include "transport/active_lines.h"
#include "transport/mapping.h"

/* The fronts run on for this many steps, to forecast the next pressure's mobility. */
#define FORECAST 1.5

/* Collective. Adds what this rank's lines produce, for each snapshot and account. Unless it is a
 * trial, it also adds to the gains of the cells, and to the allocations of the snapshots. */
void track_active_lines(ActiveLines *active, const Mapping *mapping, bool on_trial,
                        Phases *produced);

#endif
