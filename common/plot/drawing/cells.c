#include "plot/drawing/panel_drawing.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

static const int around[4] = {0, 1, 3, 2};

/* An image keeps an SVG file small, and shows no seams between the cells. */
typedef struct {
    const Panel *panel;
    const ColourScale *scale;
    int n[SIDES];
    Colour *pixels; /* row by row, from the top */
} Image;

static void fill_rectangles(Image *image)
{
    const Raster *raster = &image->panel->raster;
    int *under[SIDES];
    Colour *pixel = image->pixels;
    for (int side = 0; side < SIDES; side++) {
        under[side] = allocate(image->n[side], sizeof(int));
        for (int p = 0; p < image->n[side]; p++) {
            double fraction = (p + 0.5) / image->n[side];
            double at = axis_value(&image->panel->axis[side], side == UP ? 1 - fraction : fraction);
            under[side][p] = interval_holding(raster->face[side], raster->n[side], at);
        }
    }
    for (const int *j = under[UP]; j < under[UP] + image->n[UP]; j++)
        for (const int *i = under[ACROSS]; i < under[ACROSS] + image->n[ACROSS]; i++, pixel++)
            if (*i >= 0 && *j >= 0)
                *pixel = scale_colour(image->scale, raster->value[*j * raster->n[ACROSS] + *i]);
    free(under[ACROSS]);
    free(under[UP]);
}

/* Puts a cell's outline on the page. Returns whether the cell is active, and may show. */
static bool find_outline(const Panel *panel, int64_t cell, Point outline[4])
{
    bool shows = !isnan(panel->raster.value[cell]);
    for (int side = 0; side < SIDES && shows; side++) {
        double low = INFINITY, high = -INFINITY;
        for (int c = 0; c < 4; c++) {
            double at = frame_position(panel, side, panel->raster.corner[cell][around[c]].at[side]);
            outline[c].at[side] = at;
            low = lesser(low, at);
            high = greater(high, at);
        }
        shows = high > 0 && low < panel->size[side];
    }
    return shows;
}

/* The first pixel whose centre lies past a position on the page. */
static int pixel_after(const Image *image, int side, double position)
{
    return (int)clamp(ceil(position * PIXELS_PER_POINT - 0.5), 0, image->n[side]);
}

/* Each row of pixels is filled between pairs of the edges that cross it. */
static void fill_outline(Image *image, const Point outline[4], Colour colour)
{
    int row_of[4], first = image->n[UP], end = 0;
    for (int c = 0; c < 4; c++) {
        row_of[c] = pixel_after(image, UP, outline[c].at[UP]);
        first = row_of[c] < first ? row_of[c] : first;
        end = row_of[c] > end ? row_of[c] : end;
    }
    for (int row = first; row < end; row++) {
        double y = (row + 0.5) / PIXELS_PER_POINT, cut[4];
        int count = 0;
        for (int c = 0; c < 4; c++) {
            const double *a = outline[c].at, *b = outline[(c + 1) % 4].at;
            if ((row_of[c] <= row) != (row_of[(c + 1) % 4] <= row))
                cut[count++] = a[ACROSS] + (y - a[UP]) / (b[UP] - a[UP]) * (b[ACROSS] - a[ACROSS]);
        }
        sort_numbers(cut, count);
        for (int c = 0; c + 1 < count; c += 2)
            for (int column = pixel_after(image, ACROSS, cut[c]),
                     last = pixel_after(image, ACROSS, cut[c + 1]);
                 column < last; column++)
                image->pixels[(int64_t)row * image->n[ACROSS] + column] = colour;
    }
}

/* Returns the mean area on the page of the cells that show. */
static double fill_polygons(Image *image)
{
    double area = 0, count = 0;
    Point p[4];
    for (int cell = 0; cell < raster_cells(&image->panel->raster); cell++)
        if (find_outline(image->panel, cell, p)) {
            fill_outline(image, p, scale_colour(image->scale, image->panel->raster.value[cell]));
            area += fabs((p[2].at[ACROSS] - p[0].at[ACROSS]) * (p[3].at[UP] - p[1].at[UP]) -
                         (p[3].at[ACROSS] - p[1].at[ACROSS]) * (p[2].at[UP] - p[0].at[UP])) /
                    2;
            count++;
        }
    return area / greater(count, 1);
}

/* A cell without a value is white, and would not show without its outline. */
static void draw_outlines(const Pen *pen, const Panel *panel, bool of_all)
{
    cairo_save(pen->cairo);
    cairo_rectangle(pen->cairo, 0, 0, panel->size[ACROSS], panel->size[UP]);
    cairo_clip(pen->cairo);
    Point outline[4];
    for (int64_t cell = 0; cell < raster_cells(&panel->raster); cell++)
        if ((of_all || panel->raster.value[cell] == -INFINITY) &&
            find_outline(panel, cell, outline)) {
            for (int c = 0; c < 4; c++)
                cairo_line_to(pen->cairo, clamp(outline[c].at[ACROSS], -FAR_OFF_PAGE, FAR_OFF_PAGE),
                              clamp(outline[c].at[UP], -FAR_OFF_PAGE, FAR_OFF_PAGE));
            cairo_close_path(pen->cairo);
            cairo_new_sub_path(pen->cairo);
        }
    cairo_set_source_rgba(pen->cairo, 0.35, 0.35, 0.35, 0.35);
    cairo_set_line_width(pen->cairo, 0.3);
    cairo_stroke(pen->cairo);
    cairo_restore(pen->cairo);
}

void cells_draw(const Pen *pen, const Panel *panel, const ColourScale *scale)
{
    const double least_outlined_area = 9;
    Image image = {panel, scale,
                   .n = {(int)panel->size[ACROSS] * PIXELS_PER_POINT,
                         (int)panel->size[UP] * PIXELS_PER_POINT}};
    int64_t count = (int64_t)image.n[ACROSS] * image.n[UP];
    image.pixels = allocate(count, sizeof(Colour));
    for (int64_t i = 0; i < count; i++)
        image.pixels[i] = WHITE;
    bool outlined = panel->raster.corner && fill_polygons(&image) >= least_outlined_area;
    if (!panel->raster.corner)
        fill_rectangles(&image);
    pen_image(pen, image.n[ACROSS], image.n[UP], image.pixels);
    if (panel->raster.corner)
        draw_outlines(pen, panel, outlined);
    free(image.pixels);
}
