/* The mean Darcy velocity of each cell, from a file's fluxes. */
#ifndef GEOMETRY_CELL_VELOCITY_H
#define GEOMETRY_CELL_VELOCITY_H

#include "geometry/cell_shapes.h"

/* What the NNCs add to the mean flux through each cell's two sides across each axis, m3/s, in a
 * new array [cell x AXES + axis]; null if the file has none. */
double *nnc_mean_fluxes(const Input *input, const Grid *grid);

/* The three components for each cell of layer k, m/s, in a new array. `nnc_flux` is the
 * above. */
double *velocities_of_layer(const Input *input, const Geometry *geometry, const double *nnc_flux,
                            int k);

#endif
