#include "plot/shading.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static int64_t cells_of(const Raster *raster)
{
    return (int64_t)raster->n[ACROSS] * raster->n[UP];
}

int shading_series(Figure *figure, const char *name)
{
    int series = 0;
    for (int64_t i = 0; i < figure->legend_count; i++)
        if (figure->legend[i].style.filled) {
            if (strcmp(figure->legend[i].name, name) == 0)
                return series;
            series++;
        }
    figure_explain(figure, name, style_of_area(shading_colour(&figure->shading, series)));
    return series;
}

void shading_name_accounts(const Scene *scene, Raster *raster, Figure *figure)
{
    int accounts = model_accounts(&scene->model);
    int *series = allocate(accounts, sizeof *series);
    for (double *value = raster->value; value < raster->value + cells_of(raster); value++) {
        if (*value >= accounts)
            fail("%s: '%s' holds %g, which is no boundary or well", scene->input->name,
                 scene->display.variable, *value);
        if (isfinite(*value))
            series[(int)*value] = 1;
    }
    figure->shading.kind = SHADING_SERIES;
    for (int a = 0; a < accounts; a++)
        if (series[a])
            series[a] = shading_series(figure, model_account_name(&scene->model, a));
    for (double *value = raster->value; value < raster->value + cells_of(raster); value++)
        if (isfinite(*value))
            *value = series[(int)*value];
    free(series);
}

/* The range of the values that the scale accepts, without a share of them at each end. */
static void find_range(const Figure *figure, double trimmed, double range[2])
{
    double *values = NULL;
    int64_t count = 0, capacity = 0;
    for (const Panel *panel = figure->panels; panel < figure->panels + figure->panel_count; panel++)
        for (int64_t i = 0; i < cells_of(&panel->raster); i++)
            if (axis_accepts(&figure->shading.axis, panel->raster.value[i])) {
                values = reserve(values, &capacity, count + 1, sizeof *values);
                values[count++] = panel->raster.value[i];
            }
    if (!values)
        return;
    sort_numbers(values, count);
    int64_t skipped = (int64_t)(trimmed * (double)count);
    range[0] = values[skipped];
    range[1] = values[count - 1 - skipped];
    free(values);
}

void shading_choose(const Request *request, const Display *display, Figure *figure)
{
    Shading *shading = &figure->shading;
    Axis *axis = &shading->axis;
    if (!display->is_account) {
        double range[2] = {INFINITY, -INFINITY};
        shading->kind = SHADING_RAMP;
        shading->ramp = display->ramp;
        axis->log = display->log;
        set_text(&axis->label, display->label);
        if (display->is_fraction && !axis->log) {
            axis->low = 0;
            axis->high = 1;
        }
        request_range("range", request->colour_range, axis);
        if (isnan(axis->low))
            find_range(figure, display->has_outliers ? 0.02 : 0, range);
        axis_fit(axis, range[0], range[1], 0);
    }
    bool inactive = false, unset = false;
    for (const Panel *panel = figure->panels; panel < figure->panels + figure->panel_count; panel++)
        for (int64_t i = 0; i < cells_of(&panel->raster); i++) {
            const double rounding = 1e-9;
            double value = panel->raster.value[i];
            inactive = inactive || isnan(value);
            unset = unset || value == -INFINITY;
            if (isfinite(value) && shading->kind == SHADING_RAMP) {
                shading->exceeded[0] |= axis_fraction(axis, value) < -rounding;
                shading->exceeded[1] |= axis_fraction(axis, value) > 1 + rounding;
            }
        }
    if (inactive)
        figure_explain(figure, "inactive", style_of_area(INACTIVE_GREY));
    if (unset)
        figure_explain(figure, display->may_be_unset ? "not reached" : "no value",
                       style_of_area(WHITE));
}
