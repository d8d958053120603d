/* The SWIPG operator, without a matrix. A pressure is one field for each mode, in a row, with its
 * ghosts filled. Results are left with rubbish in their ghosts. */
#ifndef PRESSURE_SWIPG_H
#define PRESSURE_SWIPG_H

#include "pressure/scheme.h"

/* result = start + factor A u, with only the modes `from` of u and the modes `to` of the result. */
typedef struct {
    double *result;
    const double *start; /* null for zeros */
    double factor;
    const double *u;
    ModeSet from, to;
} Action;

/* For any order and tensor. Order 1 with a diagonal one takes a fast path. */
void swipg_act(const Scheme *scheme, const Action *action);

/* result = A u */
static inline void swipg_apply(const Scheme *scheme, const double *u, double *result)
{
    swipg_act(scheme, &(Action){result, NULL, 1, u, ALL_MODES, ALL_MODES});
}

/* result = b - A u: what gravity, sources, boundaries and the pressure bring into each cell,
 * tested with each mode. Wells are not included. */
void swipg_residual(const Scheme *scheme, const double *u, double *result);

/* The numerical flux through the faces across an axis, gravity and given outflows included: one
 * face field for each of `count` face modes, which are listed as cell modes with the mean first. */
void swipg_face_flux(const Scheme *scheme, const double *u, int axis, const int *modes, int count,
                     double *flux);

/* Each cell's mean flow along an axis, with the share of the jumps that the scheme gives it. */
void swipg_interior_flux(const Scheme *scheme, const double *u, int axis, double *flux);

/* Parts of swipg_act(): the start of so many places of the result, and the fast path. */
void swipg_start_result(const Scheme *scheme, const Action *action, Cell first, int n);
void swipg_linear_act(const Scheme *scheme, const Action *action);

#endif
