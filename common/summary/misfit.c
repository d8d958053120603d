#include "summary/misfit.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "model/observations.h"
#include "notation/calendar.h"
#include "state/ledger.h"

#include <math.h>
#include <stdlib.h>

static int well_column(const CsvTable *summary, const Well *well, const char *quantity)
{
    char *name = format_text("well_%s_%s", well->name, quantity);
    int column = csv_column(summary, name);
    free(name);
    return column;
}

/* The mean rates of a well from one time to another. */
static void mean_flow(const CsvTable *summary, const Model *model, const Well *well, double from,
                      double to, Streams flow)
{
    static const char *const totals[STREAMS] = {[WATER_INJECTED] = "water_injected_m3",
                                                [WATER_PRODUCED] = "water_produced_m3",
                                                [OIL_PRODUCED] = "oil_produced_m3"};
    int time = csv_column(summary, "time_s");
    for (int s = 0; s < STREAMS; s++) {
        if (s == OIL_PRODUCED && fluid_is_water_alone(&model->fluid)) {
            flow[s] = isnan(flow[WATER_PRODUCED]) ? NAN : 0;
            continue;
        }
        int column = well_column(summary, well, totals[s]);
        flow[s] = (csv_at(summary, column, time, to, false) -
                   csv_at(summary, column, time, from, false)) /
                  (to - from);
    }
}

/* A summary gives a shut well the pressure 0, which a flowing one may have too. */
static double pressure_in_row(const CsvTable *summary, const Model *model, const Well *well,
                              int64_t row)
{
    bool head = fluid_is_water_alone(&model->fluid), flows = false;
    double value =
        csv_number(summary, row, well_column(summary, well, head ? "head_m" : "pressure_pa"));
    for (Gauge g = 0; value == 0 && g <= (head ? GAUGE_WATER_RATE : GAUGE_OIL_RATE); g++)
        flows |= csv_number(summary, row, well_column(summary, well, gauge_columns[g])) != 0;
    return value == 0 && !flows ? NAN : value * (head ? model->fluid.specific_weight : 1);
}

/* Since a well has opened, its first pressure holds. */
static double pressure_at(const CsvTable *summary, const Model *model, const Well *well, double at)
{
    int time = csv_column(summary, "time_s");
    int64_t row = 0;
    while (row < summary->rows && model_is_before(model, csv_number(summary, row, time), at))
        row++;
    if (row == summary->rows)
        return NAN;
    double end = csv_number(summary, row, time), later = pressure_in_row(summary, model, well, row);
    if (model_same_time(model, end, at))
        return later;
    if (row == 0)
        return NAN;
    double earlier = pressure_in_row(summary, model, well, row - 1);
    double weight = (end - at) / (end - csv_number(summary, row - 1, time));
    return isnan(earlier) ? later : later + weight * (earlier - later);
}

double observation_simulated(const CsvTable *summary, const Model *model,
                             const Observation *observation)
{
    const Well *well = &model->wells[observation->well];
    if (observation->gauge == GAUGE_PRESSURE)
        return pressure_at(summary, model, well, observation->time);
    Streams flow;
    mean_flow(summary, model, well, observation->from, observation->time, flow);
    double liquid = flow[WATER_PRODUCED] + flow[OIL_PRODUCED];
    const double value[GAUGES] = {[GAUGE_INJECTION_RATE] = flow[WATER_INJECTED],
                                  [GAUGE_WATER_RATE] = flow[WATER_PRODUCED],
                                  [GAUGE_OIL_RATE] = flow[OIL_PRODUCED],
                                  [GAUGE_LIQUID_RATE] = liquid,
                                  [GAUGE_WATER_CUT] = isnan(liquid) ? NAN : water_cut(flow)};
    return value[observation->gauge];
}

/* The sums of a well, or of all. Those of a rate are volumes. */
typedef struct {
    const char *name;
    int place;
    double data, misfit;
    double count[GAUGES], observed[GAUGES], simulated[GAUGES];
} Score;

static void score_add(Score *score, const Observation *o, double simulated)
{
    double span = gauge_is_rate(o->gauge) ? o->time - o->from : 1;
    double miss = (simulated - o->value) / o->error;
    score->data++;
    score->misfit += miss * miss;
    score->count[o->gauge]++;
    score->observed[o->gauge] += o->value * span;
    score->simulated[o->gauge] += simulated * span;
}

static int compare_scores(const void *one, const void *other)
{
    const Score *a = one, *b = other;
    return a->misfit != b->misfit ? compare_doubles(&b->misfit, &a->misfit) : a->place - b->place;
}

static const TableColumn score_columns[] = {{"well", "Well", "1"},
                                            {"data", "Data", "1"},
                                            {"misfit", "Misfit", "1"},
                                            {"rms_miss", "RMS", "1"}};

static const TableColumn gauge_sums[GAUGES][2] = {
    {{"observed_water_injected_m3", "Injected", "m3"}, {"water_injected_m3", "run", "1"}},
    {{"observed_water_produced_m3", "Water", "m3"}, {"water_produced_m3", "run", "1"}},
    {{"observed_oil_produced_m3", "Oil", "m3"}, {"oil_produced_m3", "run", "1"}},
    {{"observed_liquid_produced_m3", "Liquid", "m3"}, {"liquid_produced_m3", "run", "1"}},
    {{"observed_water_cut", "Water cut", "1"}, {"water_cut", "run", "1"}},
    {{"observed_pressure_pa", "Pressure", "Pa"}, {"pressure_pa", "run", "1"}}};

/* People are spared the gauges without data. */
static bool is_shown(const Table *table, const Score *all, Gauge gauge)
{
    return !table->units || all->count[gauge] > 0;
}

static void add_score(Table *table, const Score *score, const Score *all)
{
    table_name(table, score->name);
    table_number(table, score->data);
    const double figures[] = {score->misfit, sqrt(score->misfit / score->data)};
    for (int i = 0; i < COUNT_OF(figures); i++) /* people need not see the rounding of a target */
        table_quantity(table, table->units && figures[i] < 1e-6 ? 0 : figures[i], "1");
    for (Gauge g = 0; g < GAUGES; g++) {
        double divisor = score->count[g] == 0 ? NAN : gauge_is_rate(g) ? 1 : score->count[g];
        if (is_shown(table, all, g)) {
            table_quantity(table, score->observed[g] / divisor, gauge_sums[g]->si);
            table_quantity(table, score->simulated[g] / divisor, gauge_sums[g]->si);
        }
    }
    table_end_row(table);
}

static Score score_well(const CsvTable *summary, const Model *model, int well, Score *all)
{
    Score score = {.name = model->wells[well].name, .place = well};
    int missed = 0;
    double first = UNBOUNDED, last = 0;
    for (Gauge g = 0; g < GAUGES; g++) {
        int count;
        const Observation *o = model_observations(model, well, g, &count);
        for (int i = 0; i < count; i++) {
            double simulated = observation_simulated(summary, model, &o[i]);
            if (isnan(simulated)) {
                missed++;
                first = lesser(first, o[i].time);
                last = greater(last, o[i].time);
            } else {
                score_add(&score, &o[i], simulated);
                score_add(all, &o[i], simulated);
            }
        }
    }
    if (missed > 0)
        note("warning: well %s: leaving out %d data from day %g to day %g, which are outside the "
             "run or are pressures while it is shut",
             score.name, missed, first / SECONDS_IN_DAY, last / SECONDS_IN_DAY);
    return score;
}

void misfit_fill(Table *table, const CsvTable *summary, const Model *model)
{
    if (model->observation_count == 0)
        fail("%s: has no observations; run the case with --set observed.file=TABLE", model->name);
    Score all = {.name = "all"}, *scores = allocate(model->well_count, sizeof *scores);
    for (int w = 0; w < model->well_count; w++)
        scores[w] = score_well(summary, model, w, &all);
    if (all.data == 0)
        fail("%s: has a value for none of the observations", summary->name);
    qsort(scores, (size_t)model->well_count, sizeof *scores, compare_scores);
    table_columns(table, score_columns, COUNT_OF(score_columns));
    for (Gauge g = 0; g < GAUGES; g++)
        if (is_shown(table, &all, g))
            table_columns(table, gauge_sums[g], 2);
    table_end_row(table);
    for (int w = 0; w < model->well_count; w++)
        if (scores[w].data > 0)
            add_score(table, &scores[w], &all);
    add_score(table, &all, &all);
    table_remark(table, "Each observed value has the run's beside it. RMS is the typical miss, in "
                        "errors of the data.");
    free(scores);
}
