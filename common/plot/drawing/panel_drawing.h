/* Draws the parts of a panel, each with the top left corner of its box at the origin. */
#ifndef PLOT_DRAWING_PANEL_DRAWING_H
#define PLOT_DRAWING_PANEL_DRAWING_H

#include "plot/drawing/pen.h"

/* Where a value lies on the page along one side of a panel, in points. */
double frame_position(const Panel *panel, int side, double value);

/* Draws what surrounds the data: the grid lines, box, ticks, labels and title. */
void frame_draw(const Pen *pen, const Panel *panel);
void frame_draw_colour_bar(const Pen *pen, const ColourScale *scale, double height);

/* Draws the data: the cells, by cells_draw(), and then the curves and the named points. */
void content_draw(const Pen *pen, const Panel *panel, const Figure *figure);
void cells_draw(const Pen *pen, const Panel *panel, const ColourScale *scale);

#endif
