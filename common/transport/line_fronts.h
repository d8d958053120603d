/* Front tracking along the legs of a convoy. */
#ifndef TRANSPORT_LINE_FRONTS_H
#define TRANSPORT_LINE_FRONTS_H

#include "transport/active_lines.h"
#include "transport/mapping.h"

/* The fronts run on for this many steps, to forecast the next pressure's mobility. */
#define FORECAST 1.5

/* Collective. Adds what this rank's legs produce, for each snapshot and account. Unless it is a
 * trial, the cells take their gains, and the step's snapshots their drives. */
void track_active_lines(ActiveLines *active, const Mapping *mapping, bool on_trial,
                        Phases *produced);

#endif
