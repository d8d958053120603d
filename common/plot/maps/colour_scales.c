#include "plot/maps/colour_scales.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

/* The share of some fields' values, at each end, that is left out of their range. */
static const double OUTLIERS = 0.02;

int account_series(const StateView *view, int account, Figure *figure)
{
    const char *name = model_account_name(&view->model, account);
    int series = figure_series(figure, name);
    figure_add_legend(figure, name, style_of_area(scale_colour(&figure->scale, series)));
    return series;
}

void raster_colour_by_account(const StateView *view, Raster *raster, Figure *figure)
{
    int accounts = model_accounts(&view->model);
    int *series = allocate(accounts, sizeof *series);
    for (double *value = raster->value; value < raster->value + raster_cells(raster); value++) {
        if (*value >= accounts)
            fail("%s: '%s' holds %g, which is no boundary or well", view->input->name,
                 view->display.variable, *value);
        if (isfinite(*value))
            series[(int)*value] = 1;
    }
    figure->scale.kind = SCALE_SERIES;
    for (int a = 0; a < accounts; a++)
        if (series[a])
            series[a] = account_series(view, a, figure);
    for (double *value = raster->value; value < raster->value + raster_cells(raster); value++)
        if (isfinite(*value))
            *value = series[(int)*value];
    free(series);
}

typedef struct {
    double *item;
    int64_t count, allocated;
} Values;

static void add_finite(Values *values, const double *more, int64_t count)
{
    values->item =
        reserve(values->item, &values->allocated, values->count + count + 1, sizeof(double));
    for (int64_t i = 0; i < count; i++)
        if (isfinite(more[i]))
            values->item[values->count++] = more[i];
}

/* Makes a scale continuous. Unless its range is set, that is fitted to the values that its axis
 * accepts, less the share `trimmed` of them at each end. */
static void fit_ramp(ColourScale *scale, Values *values, double trimmed)
{
    const double rounding = 1e-9;
    Axis *axis = &scale->axis;
    sort_numbers(values->item, values->count);
    int64_t first = 0, last = values->count - 1;
    while (first <= last && !axis_accepts(axis, values->item[first]))
        first++;
    while (first <= last && !axis_accepts(axis, values->item[last]))
        last--;
    int64_t skipped = (int64_t)(trimmed * (double)(last - first + 1));
    double low = first > last ? INFINITY : values->item[first + skipped],
           high = first > last ? -INFINITY : values->item[last - skipped];
    if (scale->ramp == RAMP_SIGNED && first <= last) { /* its middle stands for no change */
        high = greater(high, axis->log ? 1 / low : -low);
        low = axis->log ? 1 / high : -high;
    }
    axis_fit(axis, low, high, 0);
    scale->kind = SCALE_RAMP;
    if (values->count > 0) {
        scale->exceeded[0] = axis_fraction(axis, values->item[0]) < -rounding;
        scale->exceeded[1] = axis_fraction(axis, values->item[values->count - 1]) > 1 + rounding;
    }
}

static bool is_uniform(const Values *values)
{
    for (int64_t i = 1; i < values->count; i++)
        if (values->item[i] != values->item[0])
            return false;
    return true;
}

static void shade_cells(const Request *request, const FieldDisplay *display, Figure *figure)
{
    ColourScale *scale = &figure->scale;
    Values values = {0};
    for (const Panel *panel = figure->panels; panel < figure->panels + figure->panel_count; panel++)
        add_finite(&values, panel->raster.value, raster_cells(&panel->raster));
    /* Under lines, a uniform field that nobody asked for would only add a colour bar. */
    if (request->field || scale->paleness == 0 || !is_uniform(&values)) {
        scale->ramp = display->ramp;
        scale->axis.log = display->log;
        set_text(&scale->axis.label, display->label);
        if (display->is_fraction && !display->log) {
            scale->axis.low = 0;
            scale->axis.high = 1;
        }
        scale->axis.from_zero = display->is_thickness;
        request_range("range", request->colour_range, &scale->axis);
        fit_ramp(scale, &values, display->has_outliers ? OUTLIERS : 0);
    }
    free(values.item);
}

/* The options for the field's scale are for the lines' if the cells have none. The times of
 * particles run from zero, on a linear scale. */
static void shade_lines(const Request *request, Figure *figure)
{
    ColourScale *scale = &figure->line_scale;
    bool alone = figure->scale.kind != SCALE_RAMP;
    Values values = {0};
    for (const Panel *panel = figure->panels; panel < figure->panels + figure->panel_count; panel++)
        for (const Curve *curve = panel->curves; curve < panel->curves + panel->curve_count;
             curve++)
            if (curve->shades)
                add_finite(&values, curve->shades, curve->count);
    if (values.count > 0) {
        scale->ramp = RAMP_HEAT;
        scale->axis.log = !scale->axis.from_zero && !(alone && request->linear);
        scale->axis.label = unit_label("Time of flight", unit_for("s", &request->units));
        request_range("range", alone ? request->colour_range : NULL, &scale->axis);
        fit_ramp(scale, &values, scale->axis.from_zero ? 0 : OUTLIERS);
    }
    free(values.item);
}

void colour_scales_choose(const Request *request, const FieldDisplay *display, Figure *figure)
{
    if (!display->is_account)
        shade_cells(request, display, figure);
    shade_lines(request, figure);
    bool inactive = false, unset = false;
    for (const Panel *panel = figure->panels; panel < figure->panels + figure->panel_count; panel++)
        for (int64_t i = 0; i < raster_cells(&panel->raster); i++) {
            inactive = inactive || (isnan(panel->raster.value[i]) && !panel->raster.corner);
            unset = unset || panel->raster.value[i] == -INFINITY;
        }
    /* A state does not tell these apart, although sf-mesh counts them apart. */
    if (inactive)
        figure_add_legend(figure, "inactive or zero porosity", style_of_area(INACTIVE_GREY));
    if (unset)
        figure_add_legend(figure, display->may_be_unset ? "not reached" : "no value",
                          style_of_area(WHITE));
}
