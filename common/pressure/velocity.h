/* The BDM velocity of a pressure. Its degrees of freedom are moments of SWIPG's own numerical flux,
 * so its normal part is continuous and every cell balances as the pressure equation does.
 * BDM of order k has each face's moments up to degree k, and at order 2 also each cell's mean. */
#ifndef PRESSURE_VELOCITY_H
#define PRESSURE_VELOCITY_H

#include "pressure/scheme.h"

typedef struct {
    int moments; /* on each face, after the mean */

    /* m3/s: the face field of the flow, followed by those of its higher Legendre modes.
     * Null along an inert axis. Last, the flow through each NNC. */
    double *flux[FAMILIES];
    double *interior; /* at order 2, one field for each axis; otherwise null */
} Velocity;

/* Collective. Both fields get their ghosts filled. The remainder, which may be null, is a
 * correction to the means that drives a two-point flux. */
Velocity velocity_project(const Scheme *scheme, double *pressure, double *remainder);

/* Collective. The same with the face fluxes alone. */
Velocity velocity_of_faces(const Scheme *scheme, double *pressure, double *remainder);

/* Adds a multiple of a velocity to a sum, which may start from {0}. */
void velocity_add(Velocity *sum, const Domain *domain, const Velocity *velocity, double weight);

void velocity_free(Velocity *velocity);

/* The velocity must live until the output is closed. */
void velocity_write(Output *output, const Domain *domain, const Velocity *velocity);

#endif
