/* The data inside a panel's frame: cells, curves and landmarks. */
#ifndef PLOT_CONTENT_H
#define PLOT_CONTENT_H

#include "plot/pen.h"

/* Draws with the top left corner of the panel at the origin. */
void content_draw(const Pen *pen, const Panel *panel, const Figure *figure);

#endif
