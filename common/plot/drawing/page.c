#include "plot/drawing/figure.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/stream.h"
#include "plot/drawing/panel_drawing.h"

#include <cairo-svg.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double gutter = 16, margin = 8;

typedef struct {
    Point *corner;   /* the top left of each panel's frame */
    Box frames, ink; /* around all frames, and around their labels too */
} Layout;

static Box unite(Box a, Box b)
{
    return (Box){lesser(a.left, b.left), lesser(a.top, b.top), greater(a.right, b.right),
                 greater(a.bottom, b.bottom)};
}

/* Panels fill rows, with their frames in line and each column and row as large as it must be. */
static Layout lay_out(const Figure *figure)
{
    int count = (int)figure->panel_count, columns = (int)fewer(figure->columns, count);
    Box *column = allocate(count, sizeof *column), *row = allocate(count, sizeof *row);
    for (int p = 0; p < count; p++) {
        Pen pen = pen_for_measuring();
        frame_draw(&pen, &figure->panels[p]);
        Box ink = pen_finish_measuring(&pen);
        column[p % columns] = unite(column[p % columns], ink);
        row[p / columns] = unite(row[p / columns], ink);
    }
    Layout layout = {.corner = allocate(count, sizeof(Point))};
    for (int p = 0; p < count; p++) {
        int c = p % columns, r = p / columns;
        double x = 0, y = 0;
        if (c > 0)
            x = layout.corner[p - 1].at[ACROSS] + column[c - 1].right + gutter - column[c].left;
        if (r > 0)
            y = layout.corner[p - columns].at[UP] + row[r - 1].bottom + gutter - row[r].top;
        layout.corner[p] = (Point){{x, y}};
        const double *size = figure->panels[p].size;
        layout.frames = unite(layout.frames, (Box){x, y, x + size[ACROSS], y + size[UP]});
        layout.ink = unite(layout.ink, (Box){x + column[c].left, y + row[r].top,
                                             x + column[c].right, y + row[r].bottom});
    }
    free(column);
    free(row);
    return layout;
}

static const double sample_width = 24, sample_gap = 5, line_height = 16;

static double sample_width_of(Style style)
{
    return style.width > 0 ? sample_width : SMALL_TYPE;
}

static double entry_width(const Pen *pen, const LegendEntry *entry)
{
    return sample_width_of(entry->style) + sample_gap +
           pen_text_width(pen, SMALL_TYPE, entry->name);
}

static void draw_entry(const Pen *pen, const LegendEntry *entry, double x, double y)
{
    double width = sample_width_of(entry->style);
    if (entry->style.filled) {
        cairo_rectangle(pen->cairo, x, y - width / 2, width, width);
        pen_colour(pen, entry->style.colour);
        cairo_fill_preserve(pen->cairo);
        pen_stroke(pen, INK, 0.5);
    } else {
        pen_line(pen, x, y, x + width, y);
        pen_stroke_style(pen, entry->style);
        pen_marker(pen, x + width / 2, y, entry->style);
    }
    pen_text(pen, x + width + sample_gap, y, 0, SMALL_TYPE, entry->name);
}

/* The end of the legend's row that starts at an entry, and that row's width. */
static int64_t fill_row(const Pen *pen, const Figure *figure, int64_t first, double room,
                        double *width)
{
    int64_t end = first + 1;
    *width = entry_width(pen, &figure->legend[first]);
    for (; end < figure->legend_count; end++) {
        double wider = *width + gutter + entry_width(pen, &figure->legend[end]);
        if (wider > room)
            break;
        *width = wider;
    }
    return end;
}

/* The legend goes below the panels, where it hides nothing, in centred rows. */
static void draw_legend(const Pen *pen, const Figure *figure, const Layout *layout)
{
    double middle = (layout->frames.left + layout->frames.right) / 2;
    double y = layout->ink.bottom + line_height, width;
    for (int64_t i = 0; i < figure->legend_count;) {
        int64_t end = fill_row(pen, figure, i, layout->ink.right - layout->ink.left, &width);
        double x = middle - width / 2;
        for (; i < end; i++) {
            draw_entry(pen, &figure->legend[i], x, y);
            x += entry_width(pen, &figure->legend[i]) + gutter;
        }
        y += line_height;
    }
    pen_text(pen, middle, y, 0.5, SMALL_TYPE, figure->remark);
}

/* Draws a scale's colour bar, if it has one, and returns where the next may start. */
static double draw_bar(const Pen *pen, const ColourScale *scale, const Layout *layout, double left)
{
    const double tallest_bar = 400;
    if (scale->kind != SCALE_RAMP)
        return left;
    double height = lesser(layout->frames.bottom, tallest_bar);
    cairo_save(pen->cairo);
    cairo_translate(pen->cairo, left, floor((layout->frames.bottom - height) / 2));
    frame_draw_colour_bar(pen, scale, height);
    cairo_restore(pen->cairo);
    Pen gauge = pen_for_measuring();
    frame_draw_colour_bar(&gauge, scale, height);
    return left + pen_finish_measuring(&gauge).right + gutter;
}

static void draw_figure(const Pen *pen, const Figure *figure, const Layout *layout)
{
    pen_text(pen, (layout->frames.left + layout->frames.right) / 2, layout->ink.top - LARGE_TYPE,
             0.5, LARGE_TYPE, figure->title);
    for (int64_t p = 0; p < figure->panel_count; p++) {
        cairo_save(pen->cairo);
        cairo_translate(pen->cairo, layout->corner[p].at[ACROSS], layout->corner[p].at[UP]);
        frame_draw(pen, &figure->panels[p]);
        content_draw(pen, &figure->panels[p], figure);
        cairo_restore(pen->cairo);
    }
    double left = greater(layout->frames.right + gutter, layout->ink.right + 6);
    draw_bar(pen, &figure->line_scale, layout, draw_bar(pen, &figure->scale, layout, left));
    draw_legend(pen, figure, layout);
}

static void draw_page(const Pen *pen, const Figure *figure, const Layout *layout, Box page)
{
    pen_colour(pen, WHITE);
    cairo_paint(pen->cairo);
    cairo_translate(pen->cairo, -page.left, -page.top);
    draw_figure(pen, figure, layout);
}

/* Errors stay with the stream, which reports them when it is closed. */
static cairo_status_t write_bytes(void *file, const unsigned char *bytes, unsigned count)
{
    fwrite(bytes, 1, count, file);
    return CAIRO_STATUS_SUCCESS;
}

static void write_png(FILE *file, const Figure *figure, const Layout *layout, Box page)
{
    const double most_pixels = 2e8;
    double width = (page.right - page.left) * PIXELS_PER_POINT;
    double height = (page.bottom - page.top) * PIXELS_PER_POINT;
    if (width * height > most_pixels)
        fail("the figure would have %.0f by %.0f pixels, which is too many", width, height);
    Pen pen = pen_create(cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)width, (int)height));
    cairo_scale(pen.cairo, PIXELS_PER_POINT, PIXELS_PER_POINT);
    draw_page(&pen, figure, layout, page);
    cairo_status_t status =
        cairo_surface_write_to_png_stream(cairo_get_target(pen.cairo), write_bytes, file);
    pen_free(&pen);
    if (status != CAIRO_STATUS_SUCCESS)
        fail("cannot make a PNG image: %s", cairo_status_to_string(status));
}

/* Cairo draws letters as outlines, so the texts are also given as the picture's description, for
 * searches and screen readers. */
static void write_svg(FILE *file, const Figure *figure, const Layout *layout, Box page)
{
    char *drawing = NULL, *texts = NULL;
    size_t drawing_size, texts_size;
    FILE *memory = open_memstream(&drawing, &drawing_size);
    FILE *transcript = open_memstream(&texts, &texts_size);
    if (!memory || !transcript)
        fail("out of memory");
    Pen pen = pen_create(cairo_svg_surface_create_for_stream(
        write_bytes, memory, page.right - page.left, page.bottom - page.top));
    pen.transcript = transcript;
    draw_page(&pen, figure, layout, page);
    cairo_surface_finish(cairo_get_target(pen.cairo));
    pen_free(&pen);
    if (fclose(memory) != 0 || fclose(transcript) != 0 || !strstr(drawing, "</svg>"))
        fail("out of memory");
    const char *body = strchr(strstr(drawing, "<svg"), '>') + 1;
    fprintf(file, "%.*s\n<desc>\n%s</desc>%s", (int)(body - drawing), drawing, texts, body);
    free(drawing);
    free(texts);
}

void page_save(const Figure *figure, const char *path, Format format)
{
    Layout layout = lay_out(figure);
    Pen pen = pen_for_measuring();
    draw_figure(&pen, figure, &layout);
    Box ink = pen_finish_measuring(&pen);
    Box page = {ink.left - margin, ink.top - margin, ink.right + margin, ink.bottom + margin};
    Stream stream = stream_create(path);
    (format == FORMAT_SVG ? write_svg : write_png)(stream.file, figure, &layout, page);
    stream_close(&stream);
    stream_publish(&stream);
    free(layout.corner);
}
