/* Graphs of what sf-diagnose finds. */
#include "plot/plots.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "plot/maps/colour_scales.h"

#include <stdlib.h>

void plot_flow_capacity(const Request *request, const StateView *views, Figure *figure)
{
    const Style uniform = {INACTIVE_GREY, .width = 1};
    const char *const labels[SIDES] = {"Storage capacity Φ", "Flow capacity F"};
    Panel *panel = figure_add_panel(figure, GRAPH_HEIGHT, GRAPH_HEIGHT);
    for (int side = 0; side < SIDES; side++) {
        panel->axis[side] = (Axis){.low = 0, .high = 1};
        set_text(&panel->axis[side].label, labels[side]);
    }
    Curve *diagonal = panel_add_curve(panel, uniform);
    curve_add(diagonal, 0, 0);
    curve_add(diagonal, 1, 1);
    for (int i = 0; i < request->inputs.count; i++) {
        const Input *input = views[i].input;
        double lorenz = input_scalar(input, "lorenz_coefficient");
        int64_t count = input_length(input, "curve");
        double *storage = input_array(input, "storage_capacity", count);
        double *flow = input_array(input, "flow_capacity", count);
        Curve *curve = panel_add_curve(panel, style_of_series(i));
        for (int64_t p = 0; p < count; p++)
            curve_add(curve, storage[p], flow[p]);
        bool named = request_names_inputs(request);
        char *name = format_text("%s%sLorenz coefficient %.3f", named ? views[i].label : "",
                                 named ? ": " : "", lorenz);
        figure_add_legend(figure, name, curve->style);
        free(name);
        free(flow);
        free(storage);
    }
    figure_add_legend(figure, "uniform flow", uniform);
}

static void add_bar(Panel *panel, double from, double to, int row, Colour colour)
{
    const double half_height = 0.32;
    Curve *bar = panel_add_curve(panel, style_of_area(colour));
    curve_add(bar, from, row - half_height);
    curve_add(bar, to, row - half_height);
    curve_add(bar, to, row + half_height);
    curve_add(bar, from, row + half_height);
}

/* A bar for each inlet, split by the outlets that it feeds, or the other way round. */
static void add_bars(const Request *request, const StateView *view, const double *rate,
                     bool by_inlet, Figure *figure)
{
    const double row_height = 26, least_stored = 1e-3;
    int64_t accounts = model_accounts(&view->model);
    DisplayUnit unit = unit_for("m3/s", &request->units);
    Panel *panel = figure_add_panel(figure, GRAPH_WIDTH, 0);
    Axis *rows = &panel->axis[UP];
    const Model *model = &view->model;
    int wells = model_is_compressible(model) ? model->well_count : 0;
    double *whole = input_array(view->input, "well_rate", wells);
    for (int a = 0; a < accounts; a++) {
        double sum = 0;
        for (int b = 0; b < accounts; b++) {
            double part = rate[by_inlet ? a * accounts + b : b * accounts + a] / unit.size;
            if (part == 0)
                continue;
            int series = figure_series(figure, model_account_name(model, b));
            add_bar(panel, sum, sum + part, rows->names.count, colour_of_series(series));
            sum += part;
        }
        int w = a - model->boundary_count;
        double all = w >= 0 && w < wells ? (by_inlet ? 1 : -1) * whole[w] / unit.size : 0;
        if (all > (1 + least_stored) * sum) {
            add_bar(panel, sum, all, rows->names.count, INACTIVE_GREY);
            figure_add_legend(figure, "compression or expansion", style_of_area(INACTIVE_GREY));
        }
        if (greater(sum, all) > 0) {
            words_append(&rows->names, format_text("%s", model_account_name(model, a)));
            account_series(view, a, figure);
        }
    }
    free(whole);
    rows->reversed = true;
    rows->low = -0.6;
    rows->high = greater(rows->names.count, 1) - 0.4;
    panel->size[UP] = row_height * (rows->high - rows->low);
    panel->axis[ACROSS].from_zero = true;
    panel->axis[ACROSS].label =
        unit_label(fluid_is_water_alone(&model->fluid) ? "Rate" : "Rate in the reservoir", unit);
    bool named = request_names_inputs(request);
    panel->title = format_text("%s%s%s", named ? view->label : "", named ? ": " : "",
                               by_inlet ? "Where each injector's water goes"
                                        : "Where each producer's flow comes from");
}

void plot_allocation(const Request *request, const StateView *views, Figure *figure)
{
    figure->scale.kind = SCALE_SERIES;
    figure->columns = request->inputs.count;
    for (int by_inlet = 1; by_inlet >= 0; by_inlet--)
        for (const StateView *view = views; view < views + request->inputs.count; view++) {
            int64_t accounts = model_accounts(&view->model);
            double *rate = input_array(view->input, "pair_rate", accounts * accounts);
            add_bars(request, view, rate, by_inlet, figure);
            free(rate);
        }
}
