/* Laying a figure out and saving it. The page grows to hold whatever is drawn. */
#ifndef PLOT_DRAWING_PAGE_H
#define PLOT_DRAWING_PAGE_H

#include "plot/drawing/figure.h"

typedef enum { FORMAT_PNG, FORMAT_SVG } Format;

/* Writes a figure whose axes are all set; a null path or "-" is standard output. */
void page_save(const Figure *figure, const char *path, Format format);

#endif
