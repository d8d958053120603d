/* The vectors of the summary. One function collects both their names and their values. */
#include "eclipse/export/report.h"

#include "base/memory.h"
#include "model/observations.h"
#include "state/foreign.h"
#include "state/gas.h"
#include "state/inventory.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { RESTART_WORDS = 9 };

static const double YEAR_LENGTH = 365.25 * 86400;

struct Vectors {
    const DeckUnits *units;
    Label *keywords, *owners, *unit_names;
    double *numbers, *values;
    int count;
    int64_t allocated[5];
    const char *owner; /* of the vectors that come next */
    int number;
    Model history; /* among those that name the vectors: the last state's, for its observations */
};

static void add(Vectors *vectors, const char *prefix, const char *keyword, const char *unit,
                double value)
{
    int i = vectors->count++;
    vectors->keywords = reserve(vectors->keywords, &vectors->allocated[0], i + 1, sizeof(Label));
    vectors->owners = reserve(vectors->owners, &vectors->allocated[1], i + 1, sizeof(Label));
    vectors->unit_names =
        reserve(vectors->unit_names, &vectors->allocated[2], i + 1, sizeof(Label));
    vectors->numbers = reserve(vectors->numbers, &vectors->allocated[3], i + 1, sizeof(double));
    vectors->values = reserve(vectors->values, &vectors->allocated[4], i + 1, sizeof(double));
    snprintf(vectors->keywords[i].text, sizeof(Label), "%s%s", prefix, keyword);
    snprintf(vectors->owners[i].text, sizeof(Label), "%s",
             vectors->owner ? vectors->owner : ":+:+:+:+");
    snprintf(vectors->unit_names[i].text, sizeof(Label), "%s", unit);
    vectors->numbers[i] = vectors->number;
    vectors->values[i] = value;
}

static void add_pair(Vectors *vectors, const char *prefix, const char *stem, double flow,
                     double volume)
{
    const DeckUnits *units = vectors->units;
    char keyword[WORD_SIZE];
    snprintf(keyword, sizeof keyword, "%sR", stem);
    add(vectors, prefix, keyword, units->rate_name, flow * units->time / units->volume);
    snprintf(keyword, sizeof keyword, "%sT", stem);
    add(vectors, prefix, keyword, units->volume_name, volume / units->volume);
}

static void add_streams(Vectors *vectors, const char *prefix, const Streams flow,
                        const Streams volume)
{
    add_pair(vectors, prefix, "OP", flow[OIL_PRODUCED], volume[OIL_PRODUCED]);
    add_pair(vectors, prefix, "WP", flow[WATER_PRODUCED], volume[WATER_PRODUCED]);
    add_pair(vectors, prefix, "WI", flow[WATER_INJECTED], volume[WATER_INJECTED]);
    add_pair(vectors, prefix, "LP", flow[OIL_PRODUCED] + flow[WATER_PRODUCED],
             volume[OIL_PRODUCED] + volume[WATER_PRODUCED]);
    add(vectors, prefix, "WCT", "", water_cut(flow));
}

/* `flow` is at reservoir conditions. */
static void add_reservoir_rates(Vectors *vectors, const char *prefix, const Streams flow,
                                double uptime)
{
    const DeckUnits *units = vectors->units;
    double unit = uptime * units->volume / units->time;
    add(vectors, prefix, "VPR", units->reservoir_rate_name,
        (flow[OIL_PRODUCED] + flow[WATER_PRODUCED]) / unit);
    add(vectors, prefix, "VIR", units->reservoir_rate_name, flow[WATER_INJECTED] / unit);
}

/* As in Eclipse, an efficiency factor counts in the totals of its well or group, but not in their
 * rates. */
static void add_running(Vectors *vectors, const char *prefix, const Streams flow,
                        const Streams volume, double uptime)
{
    Streams running;
    for (int s = 0; s < STREAMS; s++)
        running[s] = flow[s] / uptime;
    add_streams(vectors, prefix, running, volume);
}

static void add_holding(Vectors *vectors, const char *prefix, const Holding *holding)
{
    const DeckUnits *units = vectors->units;
    add(vectors, prefix, "PR", units->pressure_name,
        isnan(holding->pressure) ? 0 : holding->pressure / units->pressure);
    add(vectors, prefix, "OIP", units->volume_name, holding->in_place[OIL] / units->volume);
    add(vectors, prefix, "WIP", units->volume_name, holding->in_place[WATER] / units->volume);
}

/* The first two are of gas. */
static void add_gas(Vectors *vectors, const char *prefix, double flow, double volume,
                    double oil_flow)
{
    const DeckUnits *units = vectors->units;
    const GasUnits *gas = deck_units_gas(units);
    add(vectors, prefix, "GPR", gas->rate_name, flow * units->time / gas->volume);
    add(vectors, prefix, "GPT", gas->volume_name, volume / gas->volume);
    add(vectors, prefix, "GOR", gas->ratio_name,
        oil_flow > 0 ? flow / oil_flow * units->volume / gas->volume : 0);
}

static void add_all_gas(Vectors *vectors, const Input *input, const Model *during,
                        const Ledger *ledger)
{
    const GasUnits *gas = deck_units_gas(vectors->units);
    double oil = 0;
    vectors->number = 0;
    for (int w = 0; w < during->well_count; w++) {
        const Well *well = &during->wells[w];
        int account = during->boundary_count + w;
        if (well_is_aquifer(well))
            continue;
        double running = ledger->flow[account][OIL_PRODUCED] / model_control(during, w).uptime;
        vectors->owner = well->name;
        add_gas(vectors, "W", well->gas_ratio * running,
                well->gas_ratio * ledger->volume[account][OIL_PRODUCED], running);
        oil += ledger->flow[account][OIL_PRODUCED];
    }
    vectors->owner = NULL;
    add_gas(vectors, "F", gas_of_wells(during, ledger->flow), gas_of_wells(during, ledger->volume),
            oil);
    add(vectors, "F", "GIP", gas->volume_name, gas_read(input, during).in_place / gas->volume);
}

/* An aquifer's name ends in its number in the deck. */
static int aquifer_number(const Well *well)
{
    const char *dash = strrchr(well->name, '-');
    return dash ? (int)strtol(dash + 1, NULL, 10) : 1;
}

/* What a state's vectors are made of. */
typedef struct {
    const ExportedState *report;
    Ledger ledger;
    Model during;       /* the time since the state before */
    Streams *reservoir; /* each well's flows in the rock */
} Results;

static void add_wells(Vectors *vectors, const Results *results)
{
    const Model *model = &results->during;
    const DeckUnits *units = vectors->units;
    const Input *input = results->report->input;
    Control *controls = model_controls(model);
    double *thp = input_has(input, "well_thp") ? input_array(input, "well_thp", model->well_count)
                                               : allocate(model->well_count, sizeof *thp);
    for (int w = 0; w < model->well_count; w++) {
        const Well *well = &model->wells[w];
        const double *flow = results->ledger.flow[model->boundary_count + w];
        const double *volume = results->ledger.volume[model->boundary_count + w];
        bool aquifer = well_is_aquifer(well);
        vectors->owner = aquifer ? NULL : well->name;
        vectors->number = aquifer ? aquifer_number(well) : 0;
        if (aquifer) {
            add_pair(vectors, "A", "AQ", flow[WATER_INJECTED] - flow[WATER_PRODUCED],
                     volume[WATER_INJECTED] - volume[WATER_PRODUCED]);
            continue;
        }
        add_running(vectors, "W", flow, volume, controls[w].uptime);
        add(vectors, "W", "BHP", units->pressure_name,
            results->report->well_pressure[w] / units->pressure);
        add_reservoir_rates(vectors, "W", results->reservoir[w], controls[w].uptime);
        if (model->vfp_table_count > 0)
            add(vectors, "W", "THP", units->pressure_name, thp[w] / units->pressure);
    }

    free(thp);
    free(controls);
}

static void add_groups(Vectors *vectors, const Results *results)
{
    const Model *model = &results->during;
    GroupControl *controls = model_group_controls(model);
    Streams *flow = groups_sum(model, results->ledger.flow + model->boundary_count);
    Streams *reservoir = groups_sum(model, results->reservoir);
    vectors->number = 0;
    for (int g = 1; g < model->group_count; g++) {
        vectors->owner = model->group_names[g];
        add_running(vectors, "G", flow[g], results->ledger.group_volume[g], controls[g].uptime);
        add_reservoir_rates(vectors, "G", reservoir[g], controls[g].uptime);
    }
    free(reservoir);
    free(flow);
    free(controls);
}

/* The ledger's field totals include the aquifers, but those of a summary do not. */
static void add_field(Vectors *vectors, const Results *results, const Holding *holding)
{
    const Model *model = &results->during;
    const Ledger *ledger = &results->ledger;
    Streams flow, volume;
    field_without_aquifers(model, ledger->field_flow, ledger->flow + model->boundary_count, flow);
    field_without_aquifers(model, ledger->field_volume, ledger->volume + model->boundary_count,
                           volume);
    add_streams(vectors, "F", flow, volume);
    add_holding(vectors, "F", holding);
    wells_sum(model, results->reservoir, flow);
    add_reservoir_rates(vectors, "F", flow, 1);
}

static void add_passage(Vectors *vectors, char letter, const char *tracer, TracerTotals totals,
                        double uptime)
{
    const DeckUnits *units = vectors->units;
    for (int e = 0; e < LINE_ENDS; e++) {
        char stem[] = {letter, 'T', e == INLET ? 'I' : 'P', 'R', '\0'};
        add(vectors, stem, tracer, units->rate_name,
            totals.flow[e] / uptime * units->time / units->volume);
        stem[3] = 'T';
        add(vectors, stem, tracer, units->volume_name, totals.amount[e] / units->volume);
        stem[3] = 'C';
        add(vectors, stem, tracer, "", totals.concentration[e]);
    }
}

/* The field's passage is that of its wells, which in a deck come before its aquifers. */
static void add_tracer(Vectors *vectors, const Results *results, int tracer, double held)
{
    const Model *model = &results->during;
    char name[WORD_SIZE];
    int end = model_accounts(model);
    tracer_stem(model, tracer, name);
    vectors->number = 0;
    for (int w = model->well_count - 1, a = model->boundary_count + w; w >= 0; w--, a--) {
        vectors->owner = model->wells[w].name;
        if (well_is_aquifer(&model->wells[w]))
            end = a;
        else
            add_passage(vectors, 'W', name,
                        ledger_tracer(&results->ledger, model, tracer, a, a + 1),
                        model_control(model, w).uptime);
    }
    vectors->owner = NULL;
    add_passage(vectors, 'F', name, ledger_tracer(&results->ledger, model, tracer, 0, end), 1);
    add(vectors, "FTIPT", name, vectors->units->volume_name, held / vectors->units->volume);
}

/* The format knows no gaps, so a time without data has zeros. */
static void add_observed(Vectors *vectors, const char *prefix, const double rate[GAUGES],
                         const double volume[GAUGES])
{
    static const char *const keywords[][2] = {[GAUGE_INJECTION_RATE] = {"WIRH", "WITH"},
                                              [GAUGE_WATER_RATE] = {"WPRH", "WPTH"},
                                              [GAUGE_OIL_RATE] = {"OPRH", "OPTH"},
                                              [GAUGE_LIQUID_RATE] = {"LPRH", "LPTH"}};
    const DeckUnits *units = vectors->units;
    for (Gauge g = 0; gauge_is_rate(g); g++) {
        add(vectors, prefix, keywords[g][0], units->rate_name,
            rate[g] * units->time / units->volume);
        add(vectors, prefix, keywords[g][1], units->volume_name, volume[g] / units->volume);
    }
    add(vectors, prefix, "WCTH", "", rate[GAUGE_WATER_CUT]);
}

static void add_history(Vectors *vectors, const Model *history, double from, double to)
{
    Model during = *history;
    during.time = 0.5 * (from + to);
    Control *controls = model_controls(&during);
    double field_rate[GAUGES] = {0}, field_volume[GAUGES] = {0};
    vectors->number = 0;
    for (int w = 0; w < history->well_count; w++) {
        if (well_is_aquifer(&history->wells[w]))
            continue;
        double value[GAUGES], volume[GAUGES];
        observed_over(history, w, from, to, value);
        observed_volumes(history, w, to, volume);
        for (Gauge g = 0; g < GAUGES; g++) {
            value[g] = isnan(value[g]) ? 0 : value[g];
            field_rate[g] += value[g];
            field_volume[g] += volume[g];
            value[g] /= gauge_is_rate(g) ? controls[w].uptime : 1;
        }
        vectors->owner = history->wells[w].name;
        add_observed(vectors, "W", value, volume);
        add(vectors, "W", "BHPH", vectors->units->pressure_name,
            value[GAUGE_PRESSURE] / vectors->units->pressure);
    }
    double liquid = field_rate[GAUGE_LIQUID_RATE];
    field_rate[GAUGE_WATER_CUT] = liquid > 0 ? field_rate[GAUGE_WATER_RATE] / liquid : 0;
    vectors->owner = NULL;
    add_observed(vectors, "F", field_rate, field_volume);
    free(controls);
}

/* Free them with vectors_free(). */
static Vectors collect(const ExportedState *report, const Model *history)
{
    const Model *model = &report->model;
    Vectors vectors = {.units = report->units};
    add(&vectors, "", "TIME", report->units->time_name, model->time / report->units->time);
    add(&vectors, "", "YEARS", "YEARS", model->time / YEAR_LENGTH);
    if (input_is_foreign(report->input)) /* that simulator has its own summary */
        return vectors;
    Inventory inventory = inventory_read(report->input, model, true);
    Results results = {report, .ledger = ledger_read(report->input, model)};
    results.during = ledger_period(&results.ledger, model, model->time);
    results.reservoir =
        inventory_reservoir_flows(&inventory, report->input, model, &results.ledger);
    add_field(&vectors, &results, &inventory.field);
    add_wells(&vectors, &results);
    if (pvt_has_gas(&model->pvt))
        add_all_gas(&vectors, report->input, &results.during, &results.ledger);
    add_groups(&vectors, &results);
    for (int k = 0; k < model->tracer_count; k++)
        add_tracer(&vectors, &results, k, inventory.tracers[k]);
    vectors.owner = NULL;
    for (int r = 0; r < inventory.region_count; r++) {
        vectors.number = inventory.regions[r].number;
        add_holding(&vectors, "R", &inventory.regions[r]);
    }
    if (history->observation_count > 0)
        add_history(&vectors, history, model->time - results.ledger.last_step, model->time);
    free(results.reservoir);
    inventory_free(&inventory);
    ledger_free(&results.ledger);
    return vectors;
}

static void vectors_free(Vectors *vectors)
{
    free(vectors->keywords);
    free(vectors->owners);
    free(vectors->unit_names);
    free(vectors->values);
    free(vectors->numbers);
}

static void put_names(FILE *file, const ExportedState *report, const Vectors *vectors)
{
    const int *n = report->model.grid.n;
    double date[DATE_PARTS];
    report_date(report, 0, date);
    bool long_names = false;
    for (int i = 0; i < vectors->count; i++)
        long_names |= strlen(vectors->owners[i].text) > WORD_SIZE;
    records_put(file, "INTEHEAD", RECORD_WHOLE, (double[]){report->units->number, 100}, 2);
    records_put_labels(file, "RESTART", (Label[RESTART_WORDS]){0}, RESTART_WORDS);
    records_put(file, "DIMENS", RECORD_WHOLE, (double[6]){vectors->count, n[X], n[Y], n[Z]}, 6);
    records_put_labels(file, "KEYWORDS", vectors->keywords, vectors->count);
    records_put_labels(file, long_names ? "NAMES" : "WGNAMES", vectors->owners, vectors->count);
    records_put(file, "NUMS", RECORD_WHOLE, vectors->numbers, vectors->count);
    records_put_labels(file, "UNITS", vectors->unit_names, vectors->count);
    records_put(file, "STARTDAT", RECORD_WHOLE, date, DATE_PARTS);
}

Vectors *put_summary_names(FILE *smspec, const ExportedState *report)
{
    Vectors vectors = collect(report, &report->model);
    if (report->model.observation_count > 0)
        vectors.history = model_read(report->input);
    put_names(smspec, report, &vectors);
    return duplicate(&vectors, 1, sizeof vectors);
}

void summary_names_free(Vectors *named)
{
    model_free(&named->history);
    vectors_free(named);
    free(named);
}

/* The place of a vector among those that have been named, or -1. */
static int place_of(const Vectors *named, const Vectors *own, int vector, int likely)
{
    for (int k = 0; k < named->count; k++) {
        int i = (likely + k) % named->count;
        if (named->numbers[i] == own->numbers[vector] &&
            strcmp(named->keywords[i].text, own->keywords[vector].text) == 0 &&
            strcmp(named->owners[i].text, own->owners[vector].text) == 0)
            return i;
    }
    return -1;
}

void put_summary_values(FILE *unsmry, const ExportedState *report, const Vectors *named)
{
    Vectors own = collect(report, &named->history);
    double *values = allocate(named->count, sizeof *values);
    for (int i = 0, place = -1; i < own.count; i++) {
        place = place_of(named, &own, i, place + 1);
        if (place < 0)
            fail("%s: has other wells, groups or regions than the last state", report->input->name);
        values[place] = own.values[i];
    }
    records_put(unsmry, "SEQHDR", RECORD_WHOLE, &(double){report->number}, 1);
    records_put(unsmry, "MINISTEP", RECORD_WHOLE, &(double){report->number - (report->number > 0)},
                1);
    records_put(unsmry, "PARAMS", RECORD_REAL, values, named->count);
    free(values);
    vectors_free(&own);
}
