/* Well-pair allocation as arrows on a map. */
#include "plot/maps/overlays.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "state/foreign.h"

#include <math.h>
#include <stdlib.h>

/* In points: the widest arrow, and the gap that it leaves at a well. A pair with less than SLIGHT
 * of the largest is left out. */
static const double WIDEST = 11, GAP = 8, SLIGHT = 0.01;

/* Names keep off an arrow's outline, which is cut into pieces of at most so many points for that.
 */
static const double PIECE = 4;

typedef struct {
    double length; /* on the page; first, to be sorted by */
    Point from;
    double along[SIDES]; /* on the page */
    double flow;
    Colour colour;
} Arrow;

static double page_scale(const Panel *panel, int side)
{
    return panel->size[side] / (panel->axis[side].high - panel->axis[side].low);
}

/* The point so far along an arrow and so far beside it, on the page. */
static Point arrow_point(const Panel *panel, const Arrow *arrow, double ahead, double aside)
{
    const double *along = arrow->along;
    Point point = {
        {ahead * along[ACROSS] - aside * along[UP], ahead * along[UP] + aside * along[ACROSS]}};
    for (int side = 0; side < SIDES; side++)
        point.at[side] =
            arrow->from.at[side] + point.at[side] / arrow->length / page_scale(panel, side);
    return point;
}

/* The head takes half of it at most, so that even a short arrow shows its width. */
static void add_arrow(Panel *panel, const Arrow *arrow, double width)
{
    double gap = lesser(GAP, arrow->length / 6), tip = arrow->length - gap,
           wing = 0.7 * width + 2.5;
    double neck = tip - lesser(2 * wing, (tip - gap) / 2);
    const double outline[][2] = {{gap, width / 2},  {neck, width / 2}, {neck, wing},
                                 {tip, 0},          {neck, -wing},     {neck, -width / 2},
                                 {gap, -width / 2}, {gap, width / 2}};
    for (int edge = 1; edge >= 0; edge--) {
        Curve *curve =
            panel_add_curve(panel, edge ? (Style){INK, .width = 1} : style_of_area(arrow->colour));
        curve->is_kept_clear = edge;
        curve_add_point(curve, arrow_point(panel, arrow, outline[0][0], outline[0][1]));
        for (int i = 1; i < COUNT_OF(outline); i++) {
            double ahead = outline[i][0] - outline[i - 1][0],
                   aside = outline[i][1] - outline[i - 1][1];
            int pieces = (int)clamp(ceil(hypot(ahead, aside) / PIECE), 1, 1000);
            for (int left = pieces - 1; left >= 0; left--)
                curve_add_point(curve,
                                arrow_point(panel, arrow, outline[i][0] - ahead * left / pieces,
                                            outline[i][1] - aside * left / pieces));
        }
    }
}

/* Returns whether the map shows both wells of a pair. */
static bool find_arrow(const StateView *view, Slice slice, const Panel *panel,
                       const PairVolumes *pair, Arrow *arrow)
{
    Point ends[2];
    for (int end = 0; end < 2; end++) {
        const Well *well = model_account_well(&view->model, pair->end[end]);
        if (!well || !wells_place(view, slice, well, &ends[end]))
            return false;
    }
    *arrow = (Arrow){.from = ends[0], .flow = pair->flow[WATER_INJECTED]};
    for (int side = 0; side < SIDES; side++)
        arrow->along[side] = page_scale(panel, side) * (ends[1].at[side] - ends[0].at[side]);
    arrow->length = hypot(arrow->along[ACROSS], arrow->along[UP]);
    return true;
}

/* The shorter arrows lie on top, since the longer show beyond them. */
/* Another simulator's flow has no ledger. The rates of its diagnosis stand in for the water sent.
 */
static Ledger ledger_of_diagnosis(const StateView *view)
{
    int64_t accounts = model_accounts(&view->model);
    if (!input_has(view->input, "pair_rate"))
        fail("%s: has no pairs; sf-trace and sf-diagnose add them", view->input->name);
    double *rate = input_array(view->input, "pair_rate", accounts * accounts);
    Ledger ledger = {0};
    for (int p = 0; p < accounts * accounts; p++)
        if (rate[p] > 0)
            allocation_pair(&ledger.allocation, p / (int)accounts, p % (int)accounts)
                ->flow[WATER_INJECTED] = rate[p];
    free(rate);
    return ledger;
}

void pairs_add(const Request *request, const StateView *view, Slice slice, Panel *panel,
               Figure *figure)
{
    if (slice.normal != Z)
        fail_usage("--pairs needs a map from above");
    bool foreign = input_is_foreign(view->input);
    Ledger ledger = foreign ? ledger_of_diagnosis(view) : view_ledger(view);
    const PairVolumes *first = ledger.allocation.pair, *end = first + ledger.allocation.count;
    Arrow *arrows = allocate(ledger.allocation.count, sizeof *arrows);
    int64_t count = 0;
    double largest = 0;
    for (const PairVolumes *pair = first; pair < end; pair++)
        if (find_arrow(view, slice, panel, pair, &arrows[count])) {
            const char *source = model_account_name(&view->model, pair->end[0]);
            arrows[count].colour = colour_of_series(figure_series(figure, source));
            largest = greater(largest, arrows[count++].flow);
        }
    qsort(arrows, (size_t)count, sizeof *arrows, compare_doubles);
    while (count-- > 0)
        if (arrows[count].flow > SLIGHT * largest && arrows[count].length > 0)
            add_arrow(panel, &arrows[count], greater(WIDEST * arrows[count].flow / largest, 0.5));
    free(arrows);

    DisplayUnit unit = unit_for("m3/s", &request->units);
    char number[NUMBER_SIZE];
    number_text(largest / unit.size, 3, number);
    char *name =
             unit_label(foreign                                    ? "Flow in the rock"
                        : fluid_is_water_alone(&view->model.fluid) ? "Water sent"
                                                                   : "Water sent, at the surface",
                        unit),
         *sentence = format_text("%s: %s in the widest arrow.", name, number);
    figure_add_remark(figure, sentence);
    free(sentence);
    free(name);
    ledger_free(&ledger);
}
