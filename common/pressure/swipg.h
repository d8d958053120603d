/* The SWIPG operator, without a matrix. A pressure is one field for each mode, in a row, with its
 * ghosts filled. Results are left with rubbish in their ghosts. */
#ifndef PRESSURE_SWIPG_H
#define PRESSURE_SWIPG_H

#include "pressure/scheme.h"

/* result += factor A u, for any order and tensor, using only the modes `from` of u and only the
 * modes `to` of the result. */
void swipg_add(const Scheme *scheme, double factor, const double *u, ModeSet from, double *result,
               ModeSet to);

/* result = A u. Order 1 with a diagonal tensor takes a fast path. */
void swipg_apply(const Scheme *scheme, const double *u, double *result);

/* result = b - A u: what gravity, sources, boundaries and the pressure bring into each cell,
 * tested with each mode. Wells are not included. */
void swipg_residual(const Scheme *scheme, const double *u, double *result);

/* The numerical flux through the faces across an axis, gravity and given outflows included: one
 * face field for each of `count` face modes, which are listed as cell modes with the mean first. */
void swipg_face_flux(const Scheme *scheme, const double *u, int axis, const int *modes, int count,
                     double *flux);

/* Each cell's mean flow along an axis, with the share of the jumps that the scheme gives it. */
void swipg_interior_flux(const Scheme *scheme, const double *u, int axis, double *flux);

/* The fast path of swipg_apply(), for order 1 with a diagonal tensor. */
void swipg_linear_apply(const Scheme *scheme, const double *u, double *result);

#endif
