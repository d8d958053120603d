/* How a flow would change if the fluids were otherwise. The change is solved for by itself, by
 * TPFA, so a rough solve finds it well, and the flow may come from any method. */
#ifndef PRESSURE_RESPONSE_H
#define PRESSURE_RESPONSE_H

#include "model/wells.h"
#include "pressure/multigrid.h"

/* A flow, and what it was solved with. */
typedef struct {
    const State *state;
    const Medium *medium;
    double *const *flux; /* for each way */
    const Wells *wells;  /* with their completions' rates */
    bool limits;         /* the wells' modes and pressures are known, so they keep their limits */
    Multigrid *levels;   /* of its solve, which are taken over; or null, to build them again */
    Stock *stock;
} Solved;

/* The changes, m3/s. */
typedef struct {
    double *flux[WAYS];
    double *completion_rate;
} Response;

/* Collective; PETSc must have been started. The response to the medium `revised`, within a share
 * `accuracy` of the flow. Where that has a lift, it resists the change alone: it filters out what
 * would only go to and fro within a step. Compressible cells go on from the pressure that they have
 * reached. */
Response response_solve(const Solved *solved, const Medium *revised, double accuracy);
void response_free(Response *response);

#endif
