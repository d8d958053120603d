#include "plot/page.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/stream.h"
#include "plot/content.h"
#include "plot/frame.h"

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

/* The legend goes below the panels, where it hides nothing: on one line, or else in columns. */
static void draw_legend(const Pen *pen, const Figure *figure, const Layout *layout)
{
    double total = 0, widest = 0, room = layout->ink.right - layout->ink.left + gutter;
    for (int64_t i = 0; i < figure->legend_count; i++) {
        total += entry_width(pen, &figure->legend[i]) + gutter;
        widest = greater(widest, entry_width(pen, &figure->legend[i]) + gutter);
    }
    bool one_line = total <= room;
    int64_t columns = one_line ? figure->legend_count : (int64_t)greater(1, room / widest);
    double width = (one_line ? total : (double)columns * widest) - gutter;
    double left = (layout->frames.left + layout->frames.right - width) / 2, x = left;
    double y = layout->ink.bottom;
    for (int64_t i = 0; i < figure->legend_count; i++) {
        if (i % columns == 0) {
            x = left;
            y += line_height;
        }
        draw_entry(pen, &figure->legend[i], x, y);
        x += one_line ? entry_width(pen, &figure->legend[i]) + gutter : widest;
    }
}

static void draw_figure(const Pen *pen, const Figure *figure, const Layout *layout)
{
    const double tallest_bar = 400;
    pen_text(pen, (layout->frames.left + layout->frames.right) / 2, layout->ink.top - LARGE_TYPE,
             0.5, LARGE_TYPE, figure->title);
    for (int64_t p = 0; p < figure->panel_count; p++) {
        cairo_save(pen->cairo);
        cairo_translate(pen->cairo, layout->corner[p].at[ACROSS], layout->corner[p].at[UP]);
        frame_draw(pen, &figure->panels[p]);
        content_draw(pen, &figure->panels[p], &figure->shading);
        cairo_restore(pen->cairo);
    }
    if (figure->shading.kind == SHADING_RAMP) {
        double height = lesser(layout->frames.bottom, tallest_bar);
        cairo_save(pen->cairo);
        cairo_translate(pen->cairo, greater(layout->frames.right + gutter, layout->ink.right + 6),
                        floor((layout->frames.bottom - height) / 2));
        frame_draw_colour_bar(pen, &figure->shading, height);
        cairo_restore(pen->cairo);
    }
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
