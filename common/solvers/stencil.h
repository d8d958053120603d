/* A symmetric operator on one field, which couples each cell to those that it is connected to. */
#ifndef SOLVERS_STENCIL_H
#define SOLVERS_STENCIL_H

#include "grid/domain.h"

typedef struct {
    const Domain *domain;
    const double *porosity; /* 0 in the cells that have no equation */
    double *diagonal;
    double *coupling[FAMILIES]; /* minus the entries off the diagonal; null if a family has none */
} Stencil;

void stencil_free(Stencil *stencil);

/* result = A x, for a field with its ghosts filled. */
void stencil_apply(const Stencil *stencil, const double *x, double *result);

/* Exact solves along the grid lines of one axis, within this rank's box. */
typedef struct {
    const Domain *domain;
    int axis;
    float *lower;    /* L of the factors L D L^T */
    double *inverse; /* of D; 0 in ghosts and dead cells */
    bool definite;   /* false if this rank has met a negative pivot */
} LineSolver;

/* Collective. The axis whose line solves come closest to inverting the stencil, or -1 if much of
 * the grid is strongly coupled in more than one direction, which calls for multigrid. */
int stencil_line_axis(const Stencil *stencil);

LineSolver line_solver_create(const Stencil *stencil, int axis);
void line_solver_free(LineSolver *solver);

/* x = the solution for this right-hand side, with zero ghosts. They may be the same field. */
void line_solver_apply(const LineSolver *solver, const double *right, double *x);

#endif
