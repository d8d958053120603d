/* Level lines of a raster, by marching squares. */
#ifndef PLOT_MAPS_CONTOUR_H
#define PLOT_MAPS_CONTOUR_H

#include "plot/drawing/figure.h"

/* Adds the lines on which the raster has this value to the curve, with a gap after each. Values
 * vary linearly between cell centres, and are constant from the outer centres to the edge. Lines
 * stop at cells without a value. */
void contour_trace(const Raster *raster, double level, Curve *curve);

#endif
