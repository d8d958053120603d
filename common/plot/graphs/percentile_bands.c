/* The percentiles of an ensemble: a panel for each well and quantity. */
#include "plot/graphs/spread.h"

#include "base/memory.h"
#include "plot/plots.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* With more wells than MOST_ROWS_OF_PANELS, they go without their totals, and several share a row.
 * With more than MOST_PAIRS they have only their rates. */
enum { USUAL = 3, MOST_ROWS_OF_PANELS = 9, MOST_PAIRS = 200 };
static const char *const of_producer[USUAL] = {"oil_produced", "oil_rate", "water_cut"};
static const char *const of_injector[USUAL] = {"water_injected", "water_injection_rate",
                                               "pressure"};

static const char *const of_water_alone[USUAL] = {"water_injection_rate", "water_rate", "head"};

typedef struct {
    const Request *request;
    const Spread *spread;
    Figure figure;
} Drawing;

/* A mean is drawn level over its step. */
static void add_percentile(const Drawing *drawing, const Percentiles *band, int percentile,
                           History history, Curve *curve)
{
    const double *times = drawing->spread->times;
    double time_unit = unit_for("s", &drawing->request->units).size;
    double unit = unit_for(history.si, &drawing->request->units).size;
    for (int64_t t = history.is_mean; t < drawing->spread->time_count; t++) {
        if (band[t].count == 0)
            continue;
        if (history.is_mean)
            curve_add(curve, times[t - 1] / time_unit, band[t].value[percentile] / unit);
        curve_add(curve, times[t] / time_unit, band[t].value[percentile] / unit);
    }
}

static void add_band(Drawing *drawing, const Percentiles *band, History history, Panel *panel)
{
    static const char *const names[PERCENTILES] = {"P90 (low)", "P50", "P10 (high)"};
    const int dashes[PERCENTILES] = {[P90] = 2, [P50] = 0, [P10] = 1};
    Colour colour = colour_of_series(0);
    Curve *area = panel_add_curve(panel, style_of_area(colour_mix(colour, WHITE, 0.8))), top = {0};
    add_percentile(drawing, band, P90, history, area);
    add_percentile(drawing, band, P10, history, &top);
    for (int64_t i = top.count - 1; i >= 0; i--)
        curve_add(area, top.points[i].at[ACROSS], top.points[i].at[UP]);
    free(top.points);
    for (int p = 0; p < PERCENTILES; p++) {
        Style style = {colour, .width = p == P50 ? 1.8 : 1, .dash = dashes[p]};
        add_percentile(drawing, band, p, history, panel_add_curve(panel, style));
        figure_add_legend(&drawing->figure, names[p], style);
    }
}

static bool add_panel(Drawing *drawing, const char *well, History history)
{
    Percentiles *band = spread_of(drawing->spread, well, history);
    if (!band)
        return false;
    const Words *units = &drawing->request->units;
    Panel *panel = figure_add_panel(&drawing->figure, SMALL_GRAPH_WIDTH, SMALL_GRAPH_HEIGHT);
    set_text(&panel->title, well ? well : "Field");
    panel->axis[ACROSS].label = unit_label("Time", unit_for("s", units));
    panel->axis[UP].label = unit_label(history.name, unit_for(history.si, units));
    panel->axis[ACROSS].from_zero = true;
    panel->axis[UP].from_zero = strcmp(history.si, "Pa") != 0 && strcmp(history.word, "head") != 0;
    add_band(drawing, band, history, panel);
    free(band);
    return true;
}

static double high_total(const Spread *spread, const char *well, const char *word)
{
    Percentiles *band = spread_of(spread, well, history_of(word));
    double total = 0;
    for (int64_t t = 0; band && t < spread->time_count; t++)
        total = fmax(total, band[t].value[P10]);
    free(band);
    return total;
}

static void add_usual_panels(Drawing *drawing, const char *well, int count)
{
    const Spread *spread = drawing->spread;
    bool injects = well && high_total(spread, well, "water_injected") >
                               high_total(spread, well, "water_produced") +
                                   high_total(spread, well, "oil_produced");
    int first = count < USUAL && well;
    bool has_oil = csv_find(&spread->ensemble->members->csv, "oil_produced_m3") >= 0;
    const char *const *usual = !has_oil ? of_water_alone : injects ? of_injector : of_producer;
    const char *other = has_oil ? "water_rate" : "water_produced"; /* a boundary has no pressure */
    for (int q = first; q < (well ? first + count : USUAL); q++)
        if (!add_panel(drawing, well, history_of(usual[q])))
            add_panel(drawing, well, history_of(other));
    if (!well && count == 2) /* keeps the pairs together */
        add_panel(drawing, well, history_of("water_injection_rate"));
}

Figure plot_bands(const Request *request, const Spread *spread)
{
    Drawing drawing = {request, spread, figure_create()};
    const Words *wells = request->wells.count ? &request->wells : &spread->wells;
    const Words *asked = &request->quantities;
    int each = asked->count                          ? asked->count
               : wells->count <= MOST_ROWS_OF_PANELS ? USUAL
               : wells->count <= MOST_PAIRS          ? 2
                                                     : 1;
    for (int w = 0; w < wells->count; w++) {
        int64_t before = drawing.figure.panel_count;
        for (int q = 0; q < asked->count; q++)
            add_panel(&drawing, wells->item[w], history_of(asked->item[q]));
        if (asked->count == 0)
            add_usual_panels(&drawing, wells->item[w], each);
        if (request->wells.count && drawing.figure.panel_count == before)
            fail("no member has %s '%s'", asked->count ? "these quantities for" : "a well",
                 wells->item[w]);
    }
    if (drawing.figure.panel_count == 0)
        fail("no member has these quantities");
    const Ensemble *ensemble = spread->ensemble;
    drawing.figure.remark = format_text("From %d of %d members. Nine in ten exceed P90, and one in "
                                        "ten exceeds P10.",
                                        ensemble->finished, ensemble->count);
    drawing.figure.columns = each > 1 ? each : 0;
    if (asked->count == 0 && each == 2)
        drawing.figure.columns *= (int)ceil(sqrt(wells->count / 3.0));
    request_finish(request, &drawing.figure);
    return drawing.figure;
}
