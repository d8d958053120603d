/* The mean Darcy velocity of each cell, from a file's fluxes. */
#ifndef GEOMETRY_CELL_VELOCITY_H
#define GEOMETRY_CELL_VELOCITY_H

#include "geometry/cell_shapes.h"

typedef struct {
    const Input *input;
    const Geometry *geometry;
    double (*listed)[AXES]; /* each cell's mean flux through connections; null if there are none */
} Velocities;

Velocities velocities_open(const Input *input, const Geometry *geometry);
void velocities_close(Velocities *velocities);

/* Three components for each cell of a layer, m/s, in a new array. */
double *velocities_of_layer(const Velocities *velocities, int k);

#endif
