#include "plot/drawing/figure.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const Axis unset_axis = {.low = NAN, .high = NAN};

Figure figure_create(void)
{
    return (Figure){.scale.axis = unset_axis, .line_scale.axis = unset_axis};
}

Panel *figure_add_panel(Figure *figure, double width, double height)
{
    figure->panels =
        reserve(figure->panels, &figure->panels_allocated, figure->panel_count + 1, sizeof(Panel));
    Panel *panel = &figure->panels[figure->panel_count++];
    *panel = (Panel){.axis = {unset_axis, unset_axis}, .size = {width, height}};
    return panel;
}

Curve *panel_add_curve(Panel *panel, Style style)
{
    panel->curves =
        reserve(panel->curves, &panel->curves_allocated, panel->curve_count + 1, sizeof(Curve));
    panel->curves[panel->curve_count] = (Curve){.style = style};
    return &panel->curves[panel->curve_count++];
}

void curve_add(Curve *curve, double across, double up)
{
    curve->points = reserve(curve->points, &curve->allocated, curve->count + 1, sizeof(Point));
    curve->points[curve->count++] = (Point){{across, up}};
}

void curve_add_point(Curve *curve, Point point)
{
    curve_add(curve, point.at[ACROSS], point.at[UP]);
}

void panel_add_named_point(Panel *panel, const char *name, Point point, Style style)
{
    panel->named_points = reserve(panel->named_points, &panel->named_points_allocated,
                                  panel->named_point_count + 1, sizeof(NamedPoint));
    panel->named_points[panel->named_point_count++] =
        (NamedPoint){format_text("%s", name), point, style};
}

void figure_add_legend(Figure *figure, const char *name, Style style)
{
    for (int64_t i = 0; i < figure->legend_count; i++) {
        const LegendEntry *entry = &figure->legend[i];
        if (strcmp(entry->name, name) == 0 && entry->style.colour == style.colour &&
            entry->style.dash == style.dash)
            return;
    }
    figure->legend = reserve(figure->legend, &figure->legend_allocated, figure->legend_count + 1,
                             sizeof(LegendEntry));
    figure->legend[figure->legend_count++] = (LegendEntry){format_text("%s", name), style};
}

void figure_add_remark(Figure *figure, const char *sentence)
{
    char *old = figure->remark;
    if (old && strstr(old, sentence))
        return;
    figure->remark = format_text("%s%s%s", old ? old : "", old ? " " : "", sentence);
    free(old);
}

int figure_series(Figure *figure, const char *name)
{
    if (words_find(&figure->series_names, name) < 0)
        words_append(&figure->series_names, format_text("%s", name));
    return words_find(&figure->series_names, name);
}

Style style_of_series(int index)
{
    return (Style){.colour = colour_of_series(index), .width = 1.5, .dash = index};
}

Style style_of_area(Colour colour)
{
    return (Style){.colour = colour, .filled = true};
}

void panel_fit(Panel *panel)
{
    for (int side = 0; side < SIDES; side++) {
        const Axis *across = &panel->axis[ACROSS];
        double least = INFINITY, most = -INFINITY;
        bool needs_room = side == UP;
        for (int64_t c = 0; c < panel->curve_count; c++) {
            const Curve *curve = &panel->curves[c];
            needs_room = needs_room || curve->style.marker || curve->style.filled;
            for (int64_t i = 0; i < curve->count; i++) {
                const double *at = curve->points[i].at;
                bool outside =
                    side == UP && (at[ACROSS] < across->low || at[ACROSS] > across->high);
                if (!outside && axis_accepts(&panel->axis[side], at[side])) {
                    least = lesser(least, at[side]);
                    most = greater(most, at[side]);
                }
            }
        }
        axis_fit(&panel->axis[side], least, most, needs_room ? 0.05 : 0);
    }
}

Colour scale_colour(const ColourScale *scale, double value)
{
    if (isnan(value))
        return INACTIVE_GREY;
    if (scale->kind == SCALE_NONE)
        return ROCK_GREY;
    if (value == -INFINITY)
        return WHITE;
    Colour colour = scale->kind == SCALE_SERIES
                        ? colour_of_series((int)value)
                        : colour_on_ramp(scale->ramp, axis_fraction(&scale->axis, value));
    return colour_mix(colour, WHITE, scale->paleness);
}

void raster_free(Raster *raster)
{
    free(raster->face[ACROSS]);
    free(raster->face[UP]);
    free(raster->value);
    free(raster->corner);
    *raster = (Raster){0};
}

static void panel_free(Panel *panel)
{
    for (int side = 0; side < SIDES; side++) {
        words_free(&panel->axis[side].names);
        free(panel->axis[side].label);
    }
    for (int64_t i = 0; i < panel->curve_count; i++) {
        free(panel->curves[i].points);
        free(panel->curves[i].shades);
    }
    for (int64_t i = 0; i < panel->named_point_count; i++)
        free(panel->named_points[i].name);
    raster_free(&panel->raster);
    free(panel->curves);
    free(panel->named_points);
    free(panel->title);
}

void figure_free(Figure *figure)
{
    for (int64_t i = 0; i < figure->panel_count; i++)
        panel_free(&figure->panels[i]);
    for (int64_t i = 0; i < figure->legend_count; i++)
        free(figure->legend[i].name);
    words_free(&figure->series_names);
    free(figure->panels);
    free(figure->legend);
    free(figure->scale.axis.label);
    free(figure->line_scale.axis.label);
    free(figure->title);
    free(figure->remark);
}
