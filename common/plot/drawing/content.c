#include "plot/drawing/panel_drawing.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

/* Puts a point on the page, or returns false if it has no place there. */
static bool place(const Panel *panel, Point point, Point *page)
{
    for (int side = 0; side < SIDES; side++) {
        if (!axis_accepts(&panel->axis[side], point.at[side]))
            return false;
        page->at[side] =
            clamp(frame_position(panel, side, point.at[side]), -FAR_OFF_PAGE, FAR_OFF_PAGE);
    }
    return true;
}

static bool is_inside(const Panel *panel, Point page)
{
    const double rounding = 0.01;
    return fabs(2 * page.at[ACROSS] - panel->size[ACROSS]) <= panel->size[ACROSS] + rounding &&
           fabs(2 * page.at[UP] - panel->size[UP]) <= panel->size[UP] + rounding;
}

/* Whether the chord from the first point to the last passes invisibly close to all between. */
static bool is_straight(const Point *first, const Point *last)
{
    const double tolerance = 0.08;
    double dx = last->at[ACROSS] - first->at[ACROSS], dy = last->at[UP] - first->at[UP];
    for (const Point *point = first + 1; point < last; point++) {
        double x = point->at[ACROSS] - first->at[ACROSS], y = point->at[UP] - first->at[UP];
        double along = clamp((x * dx + y * dy) / (dx * dx + dy * dy + 1e-30), 0, 1);
        x -= along * dx;
        y -= along * dy;
        if (x * x + y * y > tolerance * tolerance)
            return false;
    }
    return true;
}

/* Adds a polyline to the path, without the points that make no visible difference. */
static void add_polyline(const Pen *pen, const Point *points, int64_t count)
{
    const int64_t longest_chord = 64;
    cairo_new_sub_path(pen->cairo);
    for (int64_t i = 0, kept = 0; i < count; i++)
        if (i == 0 || i == count - 1 || i - kept == longest_chord ||
            !is_straight(&points[kept], &points[i + 1])) {
            cairo_line_to(pen->cairo, points[i].at[ACROSS], points[i].at[UP]);
            kept = i;
        }
}

static void draw_curve(const Pen *pen, const Panel *panel, const Curve *curve)
{
    Point *run = allocate(curve->count + 1, sizeof *run);
    for (int64_t i = 0, length = 0; i <= curve->count; i++)
        if (i < curve->count && place(panel, curve->points[i], &run[length])) {
            length++;
        } else {
            add_polyline(pen, run, length);
            length = 0;
        }
    free(run);
    if (curve->style.filled) {
        pen_colour(pen, curve->style.colour);
        cairo_fill(pen->cairo);
    } else {
        pen_stroke_style(pen, curve->style);
    }
}

/* Draws each run of points whose colours look alike as one line. */
static void draw_shaded_curve(const Pen *pen, const Panel *panel, const Curve *curve,
                              const ColourScale *scale)
{
    const double levels = 48;
    cairo_set_line_cap(pen->cairo, CAIRO_LINE_CAP_ROUND);
    for (int64_t first = 0, last = 0; first + 1 < curve->count; first = last) {
        double from = clamp(axis_fraction(&scale->axis, curve->shades[first]), 0, 1), to = from;
        while (last + 1 < curve->count && fabs(to - from) * levels < 1)
            to = clamp(axis_fraction(&scale->axis, curve->shades[++last]), 0, 1);
        Curve piece = {curve->style, curve->points + first, .count = last - first + 1};
        piece.style.colour = scale_colour(scale, curve->shades[(first + last) / 2]);
        draw_curve(pen, panel, &piece);
    }
    cairo_set_line_cap(pen->cairo, CAIRO_LINE_CAP_BUTT);
}

static void draw_markers(const Pen *pen, const Panel *panel, const Curve *curve)
{
    Point page;
    for (int64_t i = 0; i < curve->count && curve->style.marker; i++)
        if (place(panel, curve->points[i], &page) && is_inside(panel, page))
            pen_marker(pen, page.at[ACROSS], page.at[UP], curve->style);
}

static double overlap(Box a, Box b)
{
    return greater(0, lesser(a.right, b.right) - greater(a.left, b.left)) *
           greater(0, lesser(a.bottom, b.bottom) - greater(a.top, b.top));
}

/* Of eight places around a point, the one where a name is most in the panel and hides least. */
static Box place_name(const Panel *panel, Point page, double width, const Box *taken, int64_t count)
{
    static const int around[][SIDES] = {{1, 0},  {-1, 0},  {1, 1}, {-1, 1},
                                        {1, -1}, {-1, -1}, {0, 1}, {0, -1}};
    const double height = SMALL_TYPE + 3;
    Box best = {0}, frame = {0, 0, panel->size[ACROSS], panel->size[UP]};
    double least = INFINITY;
    for (int i = 0; i < COUNT_OF(around); i++) {
        double distance = around[i][ACROSS] && around[i][UP] ? 6 : 8;
        double x = page.at[ACROSS] + around[i][ACROSS] * (distance + width / 2);
        double y = page.at[UP] + around[i][UP] * (distance + height / 2);
        Box box = {x - width / 2, y - height / 2, x + width / 2, y + height / 2};
        double hidden = width * height - overlap(box, frame);
        for (int64_t t = 0; t < count; t++)
            hidden += overlap(box, taken[t]);
        if (hidden < least - 1e-6) {
            least = hidden;
            best = box;
        }
    }
    return best;
}

/* A box around each piece of the curves that are kept clear, in a new array with room for more. */
static Box *boxes_around_curves(const Panel *panel, int64_t more, int64_t *count)
{
    int64_t room = more;
    for (const Curve *c = panel->curves; c < panel->curves + panel->curve_count; c++)
        room += c->is_kept_clear ? c->count : 0;
    Box *taken = allocate(room, sizeof *taken);
    for (const Curve *c = panel->curves; c < panel->curves + panel->curve_count; c++)
        for (int64_t i = 1; i < c->count && c->is_kept_clear; i++) {
            Point a, b;
            double half = c->style.width / 2;
            if (place(panel, c->points[i - 1], &a) && place(panel, c->points[i], &b))
                taken[(*count)++] = (Box){
                    lesser(a.at[ACROSS], b.at[ACROSS]) - half, lesser(a.at[UP], b.at[UP]) - half,
                    greater(a.at[ACROSS], b.at[ACROSS]) + half, greater(a.at[UP], b.at[UP]) + half};
        }
    return taken;
}

static void draw_named_points(const Pen *pen, const Panel *panel)
{
    const double radius = 5, padding = 2;
    int64_t count = 0;
    Box *taken = boxes_around_curves(panel, 2 * panel->named_point_count, &count);
    for (int naming = 0; naming < 2; naming++)
        for (int64_t i = 0; i < panel->named_point_count; i++) {
            const NamedPoint *named = &panel->named_points[i];
            Point page;
            if (!place(panel, named->point, &page) || !is_inside(panel, page))
                continue;
            double x = page.at[ACROSS], y = page.at[UP];
            Box box = {x - radius, y - radius, x + radius, y + radius};
            if (naming) {
                double width = pen_text_width(pen, SMALL_TYPE, named->name) + 2 * padding;
                box = place_name(panel, page, width, taken, count);
                cairo_rectangle(pen->cairo, box.left, box.top, width, box.bottom - box.top);
                cairo_set_source_rgba(pen->cairo, 1, 1, 1, 0.85);
                cairo_fill(pen->cairo);
                pen_text(pen, box.left + padding, (box.top + box.bottom) / 2, 0, SMALL_TYPE,
                         named->name);
            } else {
                pen_marker(pen, x, y, named->style);
            }
            taken[count++] = box;
        }
    free(taken);
}

void content_draw(const Pen *pen, const Panel *panel, const Figure *figure)
{
    if (panel->raster.value)
        cells_draw(pen, panel, &figure->scale);
    cairo_save(pen->cairo);
    double bleed = !panel->is_map; /* a curve along the frame keeps its whole width */
    cairo_rectangle(pen->cairo, 0, -bleed, panel->size[ACROSS], panel->size[UP] + 2 * bleed);
    cairo_clip(pen->cairo);
    for (int64_t c = 0; c < panel->curve_count; c++)
        if (panel->curves[c].shades)
            draw_shaded_curve(pen, panel, &panel->curves[c], &figure->line_scale);
        else
            draw_curve(pen, panel, &panel->curves[c]);
    cairo_restore(pen->cairo);
    for (int64_t c = 0; c < panel->curve_count; c++)
        draw_markers(pen, panel, &panel->curves[c]);
    draw_named_points(pen, panel);
}
