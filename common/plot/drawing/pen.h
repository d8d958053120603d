/* Text, lines and markers on a cairo surface. Lengths are in points, and y runs down the page. */
#ifndef PLOT_DRAWING_PEN_H
#define PLOT_DRAWING_PEN_H

#include "plot/drawing/figure.h"

#include <cairo.h>
#include <stdio.h>

enum { PIXELS_PER_POINT = 2, SMALL_TYPE = 10, NORMAL_TYPE = 11, LARGE_TYPE = 13 };
enum { FAR_OFF_PAGE = 100000 }; /* cairo's fixed-point numbers overflow not much further out */

typedef struct {
    cairo_t *cairo;
    FILE *transcript; /* gets each text that is drawn, as a line of XML; or null */
} Pen;

typedef struct {
    double left, top, right, bottom;
} Box;

/* Takes over the surface. */
Pen pen_create(cairo_surface_t *surface);
void pen_free(Pen *pen);

/* A pen whose marks only count toward pen_finish_measuring(), which frees it and bounds them. */
Pen pen_for_measuring(void);
Box pen_finish_measuring(Pen *pen);

void pen_colour(const Pen *pen, Colour colour);

/* Strokes the current path as a solid line, or with a style's dashes. */
void pen_stroke(const Pen *pen, Colour colour, double width);
void pen_stroke_style(const Pen *pen, Style style);

void pen_line(const Pen *pen, double x0, double y0, double x1, double y1);
void pen_marker(const Pen *pen, double x, double y, Style style);

/* Text may hold any bytes. Its capitals are centred on y, and `anchor` tells which part of it is
 * at x: 0 the start, 0.5 the middle and 1 the end. */
void pen_text(const Pen *pen, double x, double y, double anchor, double size, const char *text);
double pen_text_width(const Pen *pen, double size, const char *text);

/* Text that reads upward, centred on the point. */
void pen_upright_text(const Pen *pen, double x, double y, double size, const char *text);

/* Draws an image of so many pixels, given row by row, with its top left corner at the origin. */
void pen_image(const Pen *pen, int width, int height, const Colour *colours);

#endif
