#include "plot/drawing/pen.h"

#include "base/message.h"
#include "notation/escape.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

Pen pen_create(cairo_surface_t *surface)
{
    Pen pen = {.cairo = cairo_create(surface)};
    cairo_surface_destroy(surface);
    /* Without hinting, text has the same size on every surface. */
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_set_font_options(pen.cairo, options);
    cairo_font_options_destroy(options);
    cairo_select_font_face(pen.cairo, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL,
                           CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_line_join(pen.cairo, CAIRO_LINE_JOIN_ROUND);
    return pen;
}

void pen_free(Pen *pen)
{
    cairo_status_t status = cairo_status(pen->cairo);
    if (status != CAIRO_STATUS_SUCCESS)
        fail("cannot draw the figure: %s", cairo_status_to_string(status));
    cairo_destroy(pen->cairo);
}

Pen pen_for_measuring(void)
{
    return pen_create(cairo_recording_surface_create(CAIRO_CONTENT_COLOR_ALPHA, NULL));
}

Box pen_finish_measuring(Pen *pen)
{
    double x, y, width, height;
    cairo_recording_surface_ink_extents(cairo_get_target(pen->cairo), &x, &y, &width, &height);
    pen_free(pen);
    return (Box){floor(x), floor(y), ceil(x + width), ceil(y + height)};
}

void pen_colour(const Pen *pen, Colour colour)
{
    cairo_set_source_rgb(pen->cairo, (colour >> 16 & 0xff) / 255.0, (colour >> 8 & 0xff) / 255.0,
                         (colour & 0xff) / 255.0);
}

void pen_stroke(const Pen *pen, Colour colour, double width)
{
    pen_colour(pen, colour);
    cairo_set_line_width(pen->cairo, width);
    cairo_stroke(pen->cairo);
}

void pen_stroke_style(const Pen *pen, Style style)
{
    static const struct {
        int count;
        double lengths[6];
    } dashes[DASHES] = {
        {0, {0}}, {2, {6, 2.5}}, {2, {1.6, 1.8}}, {4, {7, 2, 1.6, 2}}, {2, {3.5, 2}}};
    int dash = style.dash % DASHES;
    cairo_set_dash(pen->cairo, dashes[dash].lengths, dashes[dash].count, 0);
    pen_stroke(pen, style.colour, style.width);
    cairo_set_dash(pen->cairo, NULL, 0, 0);
}

void pen_line(const Pen *pen, double x0, double y0, double x1, double y1)
{
    cairo_move_to(pen->cairo, x0, y0);
    cairo_line_to(pen->cairo, x1, y1);
}

void pen_marker(const Pen *pen, double x, double y, Style style)
{
    /* Regular polygons of about equal weight; `turn` places the first corner. */
    static const struct {
        int corners;
        double radius, turn;
    } shapes[MARKERS] = {[MARKER_SQUARE] = {4, 4.4, 0.125},
                         [MARKER_TRIANGLE] = {3, 5, 0.75},
                         [MARKER_DIAMOND] = {4, 4.6, 0},
                         [MARKER_INVERTED_TRIANGLE] = {3, 5, 0.25}};
    if (style.marker == MARKER_NONE)
        return;
    /* One that is on no line marks a place, and must stand out from whatever is under it. */
    bool alone = style.width == 0 && style.marker != MARKER_DOT;
    double scale = alone ? 1.25 : style.marker == MARKER_DOT ? 0.6 : 1;
    cairo_new_path(pen->cairo);
    if (style.marker == MARKER_CIRCLE || style.marker == MARKER_DOT)
        cairo_arc(pen->cairo, x, y, 3.6 * scale, 0, 2 * M_PI);
    int corners = shapes[style.marker].corners;
    for (int i = 0; i < corners; i++) {
        double angle = 2 * M_PI * (shapes[style.marker].turn + (double)i / corners);
        double radius = shapes[style.marker].radius * scale;
        cairo_line_to(pen->cairo, x + radius * cos(angle), y + radius * sin(angle));
    }
    cairo_close_path(pen->cairo);
    if (alone) {
        pen_colour(pen, WHITE);
        cairo_set_line_width(pen->cairo, 3);
        cairo_stroke_preserve(pen->cairo);
    }
    pen_colour(pen, style.colour);
    cairo_fill_preserve(pen->cairo);
    pen_stroke(pen, alone ? INK : WHITE, 0.8);
}

/* The text as it is shown, in a new string: printable, and cut if it is absurdly long. */
static char *shown(const char *text)
{
    size_t longest = 200;
    char *clean = escape_unprintable(text);
    if (strlen(clean) > longest + sizeof "…") {
        while ((clean[longest] & 0xc0) == 0x80)
            longest--;
        memcpy(clean + longest, "…", sizeof "…");
    }
    return clean;
}

double pen_text_width(const Pen *pen, double size, const char *text)
{
    char *clean = shown(text);
    cairo_text_extents_t extents;
    cairo_set_font_size(pen->cairo, size);
    cairo_text_extents(pen->cairo, clean, &extents);
    free(clean);
    return extents.x_advance;
}

void pen_text(const Pen *pen, double x, double y, double anchor, double size, const char *text)
{
    const double capital_height = 0.73;
    if (!text)
        return;
    char *clean = shown(text);
    cairo_move_to(pen->cairo, x - anchor * pen_text_width(pen, size, text),
                  y + 0.5 * capital_height * size);
    pen_colour(pen, INK);
    cairo_show_text(pen->cairo, clean);
    cairo_new_path(pen->cairo);
    if (pen->transcript) {
        char *escaped = escape_xml(clean);
        fprintf(pen->transcript, "%s\n", escaped);
        free(escaped);
    }
    free(clean);
}

void pen_upright_text(const Pen *pen, double x, double y, double size, const char *text)
{
    cairo_save(pen->cairo);
    cairo_translate(pen->cairo, x, y);
    cairo_rotate(pen->cairo, -M_PI / 2);
    pen_text(pen, 0, 0, 0.5, size, text);
    cairo_restore(pen->cairo);
}

void pen_image(const Pen *pen, int width, int height, const Colour *colours)
{
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
    Colour *pixels = (Colour *)(void *)cairo_image_surface_get_data(image);
    int64_t stride = cairo_image_surface_get_stride(image) / (int)sizeof *pixels;
    for (int row = 0; row < height && pixels; row++)
        for (int column = 0; column < width; column++)
            pixels[row * stride + column] = 0xff000000 | *colours++;
    cairo_surface_mark_dirty(image);
    cairo_save(pen->cairo);
    cairo_scale(pen->cairo, 1.0 / PIXELS_PER_POINT, 1.0 / PIXELS_PER_POINT);
    cairo_set_source_surface(pen->cairo, image, 0, 0);
    cairo_pattern_set_filter(cairo_get_source(pen->cairo), CAIRO_FILTER_NEAREST);
    cairo_paint(pen->cairo);
    cairo_restore(pen->cairo);
    cairo_surface_destroy(image);
}
