/* What a figure shows, in the data's own coordinates: panels of curves and coloured cells, with one
 * legend, a colour scale for the cells and one for the curves. A figure owns all that it points to.
 * Sizes are in points. */
#ifndef PLOT_DRAWING_FIGURE_H
#define PLOT_DRAWING_FIGURE_H

#include "plot/drawing/axis.h"
#include "plot/drawing/colour.h"

enum { ACROSS, UP, SIDES };

typedef struct {
    double at[SIDES];
} Point;

typedef enum {
    MARKER_NONE,
    MARKER_DOT, /* small, for data that lie close together */
    MARKER_CIRCLE,
    MARKER_SQUARE,
    MARKER_TRIANGLE,
    MARKER_DIAMOND,
    MARKER_INVERTED_TRIANGLE,
    MARKERS
} Marker;

enum { DASHES = 5 }; /* after which the patterns repeat */

typedef struct {
    Colour colour;
    double width; /* of the line; 0 for none */
    int dash;     /* 0 is solid, and the next numbers are different patterns */
    Marker marker;
    bool filled; /* an area, not a line */
} Style;

/* A point that the axes do not accept, such as NaN, leaves a gap. */
typedef struct {
    Style style;
    Point *points;
    double *shades; /* a value for each point, which colours the line from there on; or null */
    int64_t count, allocated;
    bool is_kept_clear; /* names keep off it where they can */
} Curve;

/* A named place, such as a well. */
typedef struct {
    char *name;
    Point point;
    Style style;
} NamedPoint;

/* Rows of cells. NaN marks an inactive one, and -INFINITY one without a value. They are rectangles
 * between faces, unless they have corners; then the inactive ones are left out. */
typedef struct {
    int n[SIDES];
    double *face[SIDES];
    double *value;      /* ACROSS runs fastest; null if there are no cells */
    Point (*corner)[4]; /* a corner's number has a bit for each side, ACROSS's the lower */
} Raster;

typedef struct {
    char *title;
    Axis axis[SIDES];
    double size[SIDES];
    bool is_map; /* without grid lines */
    Raster raster;
    Curve *curves;
    NamedPoint *named_points;
    int64_t curve_count, named_point_count, curves_allocated, named_points_allocated;
} Panel;

typedef struct {
    char *name;
    Style style;
} LegendEntry;

/* How the values become colours. */
typedef struct {
    enum { SCALE_NONE, SCALE_RAMP, SCALE_SERIES } kind;
    Ramp ramp;
    Axis axis;
    bool exceeded[2]; /* by values below and above its range */
    double paleness;  /* from 0 to 1, so that lines stand out */
} ColourScale;

typedef struct {
    char *title, *remark; /* above all else, and below */
    Panel *panels;
    LegendEntry *legend;
    Words series_names; /* see figure_series() */
    int64_t panel_count, legend_count, panels_allocated, legend_allocated;
    int columns;
    ColourScale scale, line_scale;
} Figure;

Figure figure_create(void);
void figure_free(Figure *figure);

/* These return a new, empty part, which is valid until the next of its kind is added. */
Panel *figure_add_panel(Figure *figure, double width, double height);
Curve *panel_add_curve(Panel *panel, Style style);

void curve_add(Curve *curve, double across, double up);
void curve_add_point(Curve *curve, Point point);
void panel_add_named_point(Panel *panel, const char *name, Point point, Style style);

/* Adds an entry to the legend, unless the same one is there. */
void figure_add_legend(Figure *figure, const char *name, Style style);

/* Adds a sentence to the remark, unless it is there. */
void figure_add_remark(Figure *figure, const char *sentence);

/* The number that picks a well's or a boundary's colour: its index in `series_names`, to which a
 * new name is appended. Every kind of figure first lists all boundaries and wells in the case's
 * order, so a well has the same colour in each. */
int figure_series(Figure *figure, const char *name);

/* The line of the index-th of several series, which differs in both colour and dashes. */
Style style_of_series(int index);
Style style_of_area(Colour colour);

/* Fits the ends of the axes that are not set to the curves. */
void panel_fit(Panel *panel);

/* The colour of this value. Without a scale, only inactive cells stand out. */
Colour scale_colour(const ColourScale *scale, double value);

static inline int64_t raster_cells(const Raster *raster)
{
    return (int64_t)raster->n[ACROSS] * raster->n[UP];
}

void raster_free(Raster *raster);

/* Laying a figure out and saving it. The page grows to hold whatever is drawn. */
typedef enum { FORMAT_PNG, FORMAT_SVG } Format;

/* Writes a figure whose axes are all set; a null path or "-" is standard output. */
void page_save(const Figure *figure, const char *path, Format format);

#endif
