/* A multigrid V-cycle with one Gauss-Seidel sweep down and one back up, on compact matrices.
 *
 * A cycle's time goes into reading its matrices. These are symmetric, so only the lower triangle is
 * stored, in single precision and scaled to a unit diagonal, and each sweep reads it once. Vectors
 * stay in double precision, which keeps the cycle linear and symmetric, as CG needs. */
#ifndef SOLVERS_V_CYCLE_H
#define SOLVERS_V_CYCLE_H

#include "solvers/boomer.h"
#include "solvers/halo.h"

typedef struct {
    int column;
    float value;
} Entry;

/* Row i has the entries from start[i] to start[i + 1]. Rows are padded with zeros to whole groups,
 * because the end of a loop of unforeseeable length costs more than a few entries. */
enum { GROUP = 4 };
typedef struct {
    int *start;
    Entry *entry;
} Sparse;

typedef struct {
    int row;
    Entry entry;
} Triplet;

/* A matrix whose rows are short and of uneven length. */
typedef struct {
    Triplet *triplet;
    int64_t count;
} Triplets;

typedef struct {
    int rows;
    Sparse lower;
    Halo halo;
    Triplets border;     /* the entries whose columns are ghosts */
    float *damping;      /* what the smoother adds to the unit diagonal, for the border's sake */
    Triplets from_below; /* the interpolation from the next level, by the places of its halo */
    Halo halo_below;
    double *right, *x, *work;
} MultigridLevel;

typedef struct {
    MultigridLevel *levels;
    int count;
    double *scale; /* of the first level: one over the root of the diagonal */

    /* The last level's inverse, the same on every rank, or null if smoothing must do. */
    double *inverse;
} Cycle;

/* Collective. Uses up the first level's `right`, and leaves the answer in its `x`. The caller
 * multiplies both by the scale. */
void cycle_apply(const Cycle *cycle);
void cycle_free(Cycle *cycle);

#endif
