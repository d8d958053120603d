#include "plot/drawing/panel_drawing.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

static const double rule_width = 0.75, tick_length = 4, gap = 3;

double frame_position(const Panel *panel, int side, double value)
{
    double fraction = axis_fraction(&panel->axis[side], value);
    return panel->size[side] * (side == UP ? 1 - fraction : fraction);
}

/* As many ticks as have room for their labels. */
static int choose_ticks(const Pen *pen, const Panel *panel, int side, Tick ticks[MOST_TICKS])
{
    const double usual_spacing[SIDES] = {42, 28}, clearance = 9;
    for (int intervals = (int)clamp(panel->size[side] / usual_spacing[side], 3, 9);; intervals--) {
        int count = axis_ticks(&panel->axis[side], intervals, ticks);
        bool crowded = false;
        double last_place = INFINITY, last_extent = 0;
        for (const Tick *tick = ticks; tick < ticks + count; tick++) {
            if (!*tick->text)
                continue;
            double place = frame_position(panel, side, tick->value);
            double extent =
                side == UP ? SMALL_TYPE : pen_text_width(pen, SMALL_TYPE, tick->text) + clearance;
            crowded = crowded || fabs(place - last_place) < 0.5 * (extent + last_extent);
            last_place = place;
            last_extent = extent;
        }
        if (!crowded || intervals == 1)
            return count;
    }
}

static void draw_bottom_axis(const Pen *pen, const Panel *panel)
{
    Tick ticks[MOST_TICKS];
    double y = panel->size[UP], below = y + tick_length + gap;
    for (int i = 0, count = choose_ticks(pen, panel, ACROSS, ticks); i < count; i++) {
        double x = frame_position(panel, ACROSS, ticks[i].value);
        bool major = *ticks[i].text;
        if (major && !panel->is_map) {
            pen_line(pen, x, 0, x, y);
            pen_stroke(pen, GRID_GREY, rule_width);
        }
        pen_line(pen, x, y, x, y + tick_length / (major ? 1 : 2));
        pen_stroke(pen, INK, rule_width);
        pen_text(pen, x, below + 0.5 * SMALL_TYPE, 0.5, SMALL_TYPE, major ? ticks[i].text : NULL);
    }
    pen_text(pen, panel->size[ACROSS] / 2, below + SMALL_TYPE + NORMAL_TYPE, 0.5, NORMAL_TYPE,
             panel->axis[ACROSS].label);
}

/* Draws the axis on the left (outward = -1) or the right (1) of the box. */
static void draw_side_axis(const Pen *pen, const Panel *panel, int outward)
{
    const Axis *axis = &panel->axis[UP];
    Tick ticks[MOST_TICKS];
    double x = outward > 0 ? panel->size[ACROSS] : 0, widest = 0;
    bool named = axis->names.count > 0;
    int count = named ? axis->names.count : choose_ticks(pen, panel, UP, ticks);
    for (int i = 0; i < count; i++) {
        const char *text = named ? axis->names.item[i] : ticks[i].text;
        double y = frame_position(panel, UP, named ? i : ticks[i].value);
        if (*text && !panel->is_map && !named) {
            pen_line(pen, 0, y, panel->size[ACROSS], y);
            pen_stroke(pen, GRID_GREY, rule_width);
        }
        pen_line(pen, x, y, x + outward * tick_length / (*text ? 1 : 2), y);
        pen_stroke(pen, INK, rule_width);
        pen_text(pen, x + outward * (tick_length + gap), y, outward < 0, SMALL_TYPE,
                 *text ? text : NULL);
        widest = greater(widest, pen_text_width(pen, SMALL_TYPE, text));
    }
    pen_upright_text(pen, x + outward * (tick_length + gap + widest + NORMAL_TYPE),
                     panel->size[UP] / 2, NORMAL_TYPE, axis->label);
}

void frame_draw(const Pen *pen, const Panel *panel)
{
    draw_bottom_axis(pen, panel);
    draw_side_axis(pen, panel, -1);
    /* The box lies just outside the panel, so that it hides none of the cells. */
    cairo_rectangle(pen->cairo, -rule_width / 2, -rule_width / 2, panel->size[ACROSS] + rule_width,
                    panel->size[UP] + rule_width);
    pen_stroke(pen, INK, rule_width);
    pen_text(pen, panel->size[ACROSS] / 2, -NORMAL_TYPE - 1, 0.5, NORMAL_TYPE, panel->title);
}

void frame_draw_colour_bar(const Pen *pen, const ColourScale *scale, double height)
{
    const double width = 12, tip = 9;
    int columns = (int)width * PIXELS_PER_POINT, rows = (int)height * PIXELS_PER_POINT;
    Colour *pixels = allocate((int64_t)columns * rows, sizeof *pixels);
    for (int i = 0; i < columns * rows; i++) {
        int row = i / columns;
        double fraction = 1 - (row + 0.5) / (height * PIXELS_PER_POINT);
        pixels[i] = scale_colour(scale, axis_value(&scale->axis, fraction));
    }
    pen_image(pen, columns, rows, pixels);
    free(pixels);
    /* A pointed end says that some values lie beyond it. */
    for (int end = 0; end < 2; end++) {
        if (!scale->exceeded[end])
            continue;
        double y = end ? 0 : height;
        pen_line(pen, 0, y, width / 2, y + (end ? -tip : tip));
        cairo_line_to(pen->cairo, width, y);
        pen_colour(pen, scale_colour(scale, axis_value(&scale->axis, end)));
        cairo_fill_preserve(pen->cairo);
        pen_stroke(pen, INK, rule_width);
    }
    cairo_rectangle(pen->cairo, 0, 0, width, height);
    pen_stroke(pen, INK, rule_width);
    draw_side_axis(pen, &(Panel){.axis[UP] = scale->axis, .size = {width, height}, .is_map = true},
                   1);
}
