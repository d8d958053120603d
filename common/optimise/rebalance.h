/* Moving water from the injectors that would drive little oil with more of it to those that would
 * drive much. */
#ifndef OPTIMISE_REBALANCE_H
#define OPTIMISE_REBALANCE_H

#include "pressure/hierarchy_cache.h"
#include "step/step.h"

/* By which a rate may change at one report, as a share of itself, unless the user says otherwise.
 */
#define USUAL_CHANGE 0.3

/* Collective; PETSc must have been started, and the state read for a pressure and with its
 * subcells. Changes the model's controls from its time on. The injectors that are on rate keep
 * their total at all times, and their limits. Those on history are left alone. */
void rebalance(State *state, HierarchyCache *cache, double most_change);

/* The same as a stage, which may be the control of a series. */
extern const Stage stage_rebalance;

#endif
