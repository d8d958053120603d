/* Injection efficiency: the oil that each injector displaces, against the water that it injects. */
#include "plot/plots.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "summary/efficiency.h"

#include <stdlib.h>

static void add_efficiencies(const Request *request, const StateView *view, Figure *figure)
{
    const Model *model = &view->model;
    Ledger ledger = view_ledger(view);
    DisplayUnit unit = unit_for("m3/s", &request->units);
    Point *sums = allocate(model_accounts(model), sizeof *sums), all = {{0}};
    for (const PairVolumes *pair = ledger.allocation.pair;
         pair < ledger.allocation.pair + ledger.allocation.count; pair++) {
        sums[pair->end[0]].at[ACROSS] += pair->flow[WATER_INJECTED] / unit.size;
        sums[pair->end[0]].at[UP] += pair->flow[OIL_PRODUCED] / unit.size;
    }
    Panel *panel = figure_add_panel(figure, GRAPH_HEIGHT, GRAPH_HEIGHT);
    double most = 0, highest = 0;
    for (int a = 0; a < model_accounts(model); a++) {
        if (!(sums[a].at[ACROSS] > 0))
            continue;
        const char *name = efficiency_name(model, a);
        panel_add_named_point(panel, name, sums[a],
                              (Style){colour_of_series(figure_series(figure, name)),
                                      .marker = MARKER_INVERTED_TRIANGLE});
        all = (Point){{all.at[ACROSS] + sums[a].at[ACROSS], all.at[UP] + sums[a].at[UP]}};
        most = greater(most, sums[a].at[ACROSS]);
        highest = greater(highest, sums[a].at[UP]);
    }
    if (most == 0)
        fail("%s: no water has been injected since the state before", view->input->name);
    const Style mean = {NEUTRAL_GREY, .width = 1, .dash = 1};
    Curve *line = panel_add_curve(panel, mean);
    curve_add(line, 0, 0);
    curve_add(line, 1.15 * most, 1.15 * most * all.at[UP] / all.at[ACROSS]);
    figure_add_legend(figure, "the field's efficiency", mean);
    panel->axis[ACROSS] =
        (Axis){.low = 0, .high = 1.15 * most, .label = unit_label("Water injected", unit)};
    panel->axis[UP] = (Axis){
        .low = 0,
        .high = greater(1.15 * greater(highest, most * all.at[UP] / all.at[ACROSS]), 1e-3 * most),
        .label = unit_label("Oil driven out", unit)};
    panel->title = request_names_inputs(request) ? format_text("%s", view->label)
                                                 : view_time(view, &request->units);
    free(sums);
    ledger_free(&ledger);
}

void plot_efficiency(const Request *request, const StateView *views, Figure *figure)
{
    for (int i = 0; i < request->inputs.count; i++)
        add_efficiencies(request, &views[i], figure);
}
