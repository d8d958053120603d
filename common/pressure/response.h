/* The response: how a step's flow would change with another saturation. The unknown is the change
 * itself, so a rough TPFA solve finds it well, and the flow may come from any method. */
#ifndef PRESSURE_RESPONSE_H
#define PRESSURE_RESPONSE_H

#include "pressure/hierarchy_cache.h"
#include "pressure/solution.h"

/* The changes, in m3/s and Pa. */
typedef struct {
    double *flux[FAMILIES];
    double *completion_rate;
    double *pressure; /* a field */
    double *well_pressure;
    double *conductance; /* not a change: each well's conductance by the revised coefficients */
} Response;

/* Collective; PETSc must have been started. The response of a flow, which has these fluxes and the
 * solution's coefficients and wells, to this saturation, whose ghosts must be filled. It is
 * accurate to a share `accuracy` of the flow. The wells keep their limits if they have been
 * solved. */
Response response_solve(const State *state, Solution *solution, double *const flux[FAMILIES],
                        const double *saturation, HierarchyCache *cache, double accuracy);
void response_free(Response *response);

#endif
