#include "plot/shading.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

/* The share of the times of flight, at each end, that is left out of their range. */
static const double OUTLIERS = 0.02;

int shading_series(const Scene *scene, int account, Figure *figure)
{
    const char *name = model_account_name(&scene->model, account);
    int series = figure_series(figure, name);
    figure_explain(figure, name, style_of_area(shading_colour(&figure->shading, series)));
    return series;
}

void shading_name_accounts(const Scene *scene, Raster *raster, Figure *figure)
{
    int accounts = model_accounts(&scene->model);
    int *series = allocate(accounts, sizeof *series);
    for (double *value = raster->value; value < raster->value + raster_cells(raster); value++) {
        if (*value >= accounts)
            fail("%s: '%s' holds %g, which is no boundary or well", scene->input->name,
                 scene->display.variable, *value);
        if (isfinite(*value))
            series[(int)*value] = 1;
    }
    figure->shading.kind = SHADING_SERIES;
    for (int a = 0; a < accounts; a++)
        if (series[a])
            series[a] = shading_series(scene, a, figure);
    for (double *value = raster->value; value < raster->value + raster_cells(raster); value++)
        if (isfinite(*value))
            *value = series[(int)*value];
    free(series);
}

typedef struct {
    double *item;
    int64_t count, capacity;
} Values;

static void add_finite(Values *values, const double *more, int64_t count)
{
    values->item =
        reserve(values->item, &values->capacity, values->count + count + 1, sizeof(double));
    for (int64_t i = 0; i < count; i++)
        if (isfinite(more[i]))
            values->item[values->count++] = more[i];
}

/* Makes a ramp of a shading. Unless its range is set, it holds the values that its axis accepts,
 * without a share of them at each end. */
static void fit_ramp(Shading *shading, Values *values, double trimmed)
{
    const double rounding = 1e-9;
    Axis *axis = &shading->axis;
    sort_numbers(values->item, values->count);
    int64_t first = 0, last = values->count - 1;
    while (first <= last && !axis_accepts(axis, values->item[first]))
        first++;
    while (first <= last && !axis_accepts(axis, values->item[last]))
        last--;
    int64_t skipped = (int64_t)(trimmed * (double)(last - first + 1));
    axis_fit(axis, first > last ? INFINITY : values->item[first + skipped],
             first > last ? -INFINITY : values->item[last - skipped], 0);
    shading->kind = SHADING_RAMP;
    if (values->count > 0) {
        shading->exceeded[0] = axis_fraction(axis, values->item[0]) < -rounding;
        shading->exceeded[1] = axis_fraction(axis, values->item[values->count - 1]) > 1 + rounding;
    }
}

static bool is_uniform(const Values *values)
{
    for (int64_t i = 1; i < values->count; i++)
        if (values->item[i] != values->item[0])
            return false;
    return true;
}

static void shade_cells(const Request *request, const Display *display, Figure *figure)
{
    Shading *shading = &figure->shading;
    Values values = {0};
    for (const Panel *panel = figure->panels; panel < figure->panels + figure->panel_count; panel++)
        add_finite(&values, panel->raster.value, raster_cells(&panel->raster));
    /* Under lines, a uniform field that nobody asked for would only add a colour bar. */
    if (request->field || shading->paleness == 0 || !is_uniform(&values)) {
        shading->ramp = display->ramp;
        shading->axis.log = display->log;
        set_text(&shading->axis.label, display->label);
        if (display->is_fraction && !display->log) {
            shading->axis.low = 0;
            shading->axis.high = 1;
        }
        request_range("range", request->colour_range, &shading->axis);
        fit_ramp(shading, &values, display->has_outliers ? OUTLIERS : 0);
    }
    free(values.item);
}

/* The options for the field's scale are for the lines' if the cells have none. */
static void shade_lines(const Request *request, Figure *figure)
{
    Shading *shading = &figure->line_shading;
    bool alone = figure->shading.kind != SHADING_RAMP;
    Values values = {0};
    for (const Panel *panel = figure->panels; panel < figure->panels + figure->panel_count; panel++)
        for (const Curve *curve = panel->curves; curve < panel->curves + panel->curve_count;
             curve++)
            if (curve->shades)
                add_finite(&values, curve->shades, curve->count);
    if (values.count > 0) {
        shading->ramp = RAMP_HEAT;
        shading->axis.log = !(alone && request->linear);
        shading->axis.label = unit_label("Time of flight", unit_for("s", &request->units));
        request_range("range", alone ? request->colour_range : NULL, &shading->axis);
        fit_ramp(shading, &values, OUTLIERS);
    }
    free(values.item);
}

void shading_choose(const Request *request, const Display *display, Figure *figure)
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
        figure_explain(figure, "inactive or zero porosity", style_of_area(INACTIVE_GREY));
    if (unset)
        figure_explain(figure, display->may_be_unset ? "not reached" : "no value",
                       style_of_area(WHITE));
}
