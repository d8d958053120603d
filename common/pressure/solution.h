/* What the pressure gives a step. */
#ifndef PRESSURE_SOLUTION_H
#define PRESSURE_SOLUTION_H

#include "pressure/hierarchy_cache.h"
#include "pressure/pressure.h"
#include "pressure/transient.h"
#include "pressure/velocity.h"
#include "trace/flow.h"

typedef struct {
    Pressure pressure; /* at the end */
    Coefficients
        coeffs;        /* at that pressure if fluid can be stored, and otherwise as it was solved */
    Wells wells;       /* the modes and pressures of the end, and the mean rates and shares */
    Velocity velocity; /* the mean */
    Transient transient;
    double leftover_time, pressure_step; /* as in a PreviousStep */
} Solution;

/* Collective. The mean flow. A compressible model also gets a new copy of the end's mean pressures,
 * with their ghosts. */
Flow solution_flow(const Solution *solution, const State *state, double **pressure);

void solution_free(Solution *solution);

/* Collective; PETSc must have been started, and the state read for a pressure. The pressure through
 * the model's next step and the reports within it. */
Solution pressure_advance(const State *state, HierarchyCache *cache);

#endif
