/* What surrounds the data: axes with their ticks and labels, and the colour bar. Each is drawn
 * with the top left corner of its box at the origin. */
#ifndef PLOT_FRAME_H
#define PLOT_FRAME_H

#include "plot/pen.h"

/* Where a value lies on the page along one side of a panel. */
double frame_position(const Panel *panel, int side, double value);

/* The panel's grid lines, box, ticks, labels and title. */
void frame_draw(const Pen *pen, const Panel *panel);

void frame_draw_colour_bar(const Pen *pen, const Shading *shading, double height);

#endif
