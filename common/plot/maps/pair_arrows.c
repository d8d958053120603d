/* Well-pair allocation as arrows on a map. */
#include "plot/maps/overlays.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

/* In points: the widest arrow, and the gap that it leaves at a well. A pair with less than SLIGHT
 * of the largest is left out. */
static const double WIDEST = 11, GAP = 8, SLIGHT = 0.01;

static void add_arrow(Panel *panel, Point from, Point to, double width, Colour colour)
{
    double scale[SIDES], along[SIDES];
    for (int side = 0; side < SIDES; side++) {
        scale[side] = panel->size[side] / (panel->axis[side].high - panel->axis[side].low);
        along[side] = scale[side] * (to.at[side] - from.at[side]);
    }
    double length = hypot(along[ACROSS], along[UP]), wing = 0.8 * width + 2.5;
    if (length == 0)
        return;
    double gap = lesser(GAP, length / 4), tip = length - gap, neck = greater(tip - 2 * wing, gap);
    const double outline[][2] = {{gap, width / 2},  {neck, width / 2}, {neck, wing},
                                 {tip, 0},          {neck, -wing},     {neck, -width / 2},
                                 {gap, -width / 2}, {gap, width / 2}};
    for (int edge = 1; edge >= 0; edge--) {
        Curve *curve =
            panel_add_curve(panel, edge ? (Style){WHITE, .width = 1.5} : style_of_area(colour));
        for (int i = 0; i < COUNT_OF(outline); i++)
            curve_add(curve,
                      from.at[ACROSS] +
                          (outline[i][0] * along[ACROSS] - outline[i][1] * along[UP]) / length /
                              scale[ACROSS],
                      from.at[UP] + (outline[i][0] * along[UP] + outline[i][1] * along[ACROSS]) /
                                        length / scale[UP]);
    }
}

static bool find_ends(const StateView *view, Slice slice, const PairVolumes *pair, Point ends[2])
{
    for (int end = 0; end < 2; end++) {
        const Well *well = model_account_well(&view->model, pair->end[end]);
        if (!well || !wells_place(view, slice, well, &ends[end]))
            return false;
    }
    return true;
}

void pairs_add(const Request *request, const StateView *view, Slice slice, Panel *panel,
               Figure *figure)
{
    if (slice.normal != Z)
        fail_usage("--pairs needs a map from above");
    Ledger ledger = view_ledger(view);
    const PairVolumes *first = ledger.allocation.pair, *end = first + ledger.allocation.count;
    double largest = 0;
    Point ends[2];
    for (const PairVolumes *pair = first; pair < end; pair++)
        largest =
            greater(largest, find_ends(view, slice, pair, ends) ? pair->flow[WATER_INJECTED] : 0);
    for (const PairVolumes *pair = first; pair < end; pair++)
        if (pair->flow[WATER_INJECTED] > SLIGHT * largest && find_ends(view, slice, pair, ends))
            add_arrow(panel, ends[0], ends[1],
                      greater(WIDEST * pair->flow[WATER_INJECTED] / largest, 0.5),
                      colour_of_series(
                          figure_series(figure, model_account_name(&view->model, pair->end[0]))));
    DisplayUnit unit = unit_for("m3/s", &request->units);
    char number[NUMBER_SIZE];
    number_text(largest / unit.size, 3, number);
    char *name = unit_label("Water sent", unit),
         *sentence = format_text("%s: %s in the widest arrow.", name, number);
    figure_add_remark(figure, sentence);
    free(sentence);
    free(name);
    ledger_free(&ledger);
}
