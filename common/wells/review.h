/* What an operator does between two steps, and the record of all that happens to the wells. */
#ifndef WELLS_REVIEW_H
#define WELLS_REVIEW_H

#include "wells/inflow.h"

/* Collective. Closes the wells and the completions that have passed an economic limit since the
 * last review, tests those that are due, and renews any guide rates that are held. `volume` has the
 * wells' totals at the surface. The conditions may lack a pressure only at time 0. */
void wells_review(Wells *wells, const State *state, const Conditions *conditions, Streams *volume);

/* After a solve that has held from this time on: adds an event for each well whose regime has
 * changed, and sets the tubing-head pressures. */
void wells_record(Wells *wells, const Model *model, double time);

#endif
