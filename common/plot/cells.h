/* The coloured cells of a map. */
#ifndef PLOT_CELLS_H
#define PLOT_CELLS_H

#include "plot/pen.h"

/* Draws a panel's raster, with the top left corner of the panel at the origin. */
void cells_draw(const Pen *pen, const Panel *panel, const Shading *shading);

#endif
