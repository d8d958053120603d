/* A step of the reference method: two-point fluxes, phase upwinding and backward Euler. */
#ifndef IMPLICIT_IMPLICIT_H
#define IMPLICIT_IMPLICIT_H

#include "state/ledger.h"
#include "wells/wells.h"

/* The caller frees the snapshot and the pressure. */
typedef struct {
    Snapshot end;
    double *pressure; /* a field, at the step's end */
    int iterations;   /* of Newton's method, failed attempts included */
    int substeps;     /* in which the step was taken */
    bool cut;         /* because Newton's method failed */
} Implicit;

/* Collective; PETSc must have been started, and the state read for a pressure. Advances it until
 * `time`: at once if Newton's method converges, and otherwise in substeps. The early steps of a
 * deck are in substeps anyway. Fails if the smallest substep does too. Gives the wells their last
 * modes and pressures, and their mean rates. */
Implicit implicit_step(const State *state, Wells *wells, double time);

#endif
