/* How a flow would change if the fluids were otherwise. The change is solved for by itself, by
 * TPFA, so a rough solve finds it well, and the flow may come from any method. */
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
    double *conductance; /* no change, but that of each well's yield in the revised medium */
} Response;

/* Collective; PETSc must have been started. The response of a step's flow, which has these fluxes
 * and the solution's medium and wells, to this saturation, whose ghosts must be filled. It is found
 * within a share `accuracy` of the flow. The wells keep their limits if they have been solved. */
Response response_solve(const State *state, Solution *solution, double *const flux[FAMILIES],
                        const double *saturation, HierarchyCache *cache, double accuracy);
void response_free(Response *response);

#endif
