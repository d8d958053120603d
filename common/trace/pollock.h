/* Pollock's passage through a cell, for many particles at once.
 *
 * The cell is the unit cube, and each component of the velocity is linear along its own axis.
 * Velocities are fluxes over the cell's throughput, so the unit of time is the pore volume over the
 * throughput, and single precision serves for rock of any contrast. */
#ifndef TRACE_POLLOCK_H
#define TRACE_POLLOCK_H

#include "grid/subgrid.h"

enum { LANES = 32 };

typedef struct {
    bool inert[AXES]; /* nothing moves along it, and its values are not used */
    float low[AXES][LANES], high[AXES][LANES]; /* velocities on the two faces */
    float position[AXES][LANES];               /* before, and after */
    float entry[AXES][LANES];                  /* where it was before */
    float time[LANES];
    int exit[LANES]; /* 2 * axis + side, or -1 for a particle that comes to rest */
} Passages;

/* Moves every particle to the face by which it leaves. Gives the same bits on any processor. */
void pollock_advance(Passages *passages);

/* Finds the subcells on each particle's chord, from its entry to its position. */
void pollock_paths(const Passages *passages, const Subgrid *subgrid, int paths[LANES]);

#endif
