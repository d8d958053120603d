/* The pressure through one step of the transport.
 *
 * It settles in days, and fronts move in years. So where fluid can be stored it takes steps of its
 * own, by backward Euler, in the forecast mobility. The mean of their flows conserves as each does.
 */
#ifndef PRESSURE_SUBSTEPS_H
#define PRESSURE_SUBSTEPS_H

#include "pressure/hierarchy_cache.h"
#include "pressure/solution.h"

/* Collective; PETSc must have been started, and the state read for a pressure. For the model's next
 * step and the reports within it. */
Solution pressure_advance(const State *state, HierarchyCache *cache);

#endif
