/* The vectors of the summary. One function collects both their names and their values. */
#include "eclipse/export/report.h"

#include "base/memory.h"
#include "state/gas.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FIELD_VECTORS = 20, WELL_VECTORS = 15, RESTART_WORDS = 9 };

static const double YEAR_LENGTH = 365.25 * 86400;

typedef struct {
    const DeckUnits *units;
    Label *keywords, *owners, *unit_names;
    double *numbers, *values;
    int count;
    const char *owner; /* of the vectors that come next */
    int number;
} Vectors;

static void add(Vectors *vectors, const char *prefix, const char *keyword, const char *unit,
                double value)
{
    int i = vectors->count++;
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

/* The mean pressure is weighted by the oil's share of the pores, unless there is no oil. */
static void add_contents(Vectors *vectors, const ExportedState *report)
{
    const Pvt *pvt = &report->model.pvt;
    double *pvt_region = report_fields(report, "fluid_zone", 1);
    double *capacity = report_fields(report, "capacity", PHASES);
    double held[PHASES] = {0}, weight[PHASES] = {0}, sum[PHASES] = {0};
    for (GlobalCell c = 0; c < report->cells; c++) {
        double pressure = report->pressure ? report->pressure[c] : 0;
        double pores = report->pore_volume[c];
        int z = pvt_region ? (int)pvt_region[c] : 0;
        if (z < pvt->region_count)
            pores *= law_at(pvt, &pvt->regions[z].law[LAW_PORE_VOLUME], pressure).value;
        for (int p = 0; p < PHASES; p++) {
            double share = p == WATER ? report->saturation[c] : 1 - report->saturation[c];
            held[p] += share * (capacity ? capacity[p * report->cells + c]
                                         : pores / report->model.fluid.volume_factor[p]);
            weight[p] += share * pores;
            sum[p] += share * pores * pressure;
        }
    }
    const DeckUnits *units = report->units;
    int phase = weight[OIL] > 0 ? OIL : WATER;
    add(vectors, "F", "PR", units->pressure_name,
        weight[phase] > 0 ? sum[phase] / weight[phase] / units->pressure : 0);
    add(vectors, "F", "OIP", units->volume_name, held[OIL] / units->volume);
    add(vectors, "F", "WIP", units->volume_name, held[WATER] / units->volume);
    free(pvt_region);
    free(capacity);
}

/* The ledger's field totals include the aquifers, but those of a summary do not. */
static void leave_out_aquifers(Ledger *ledger, const Model *model)
{
    if (model->well_count == 0 || !well_is_aquifer(&model->wells[model->well_count - 1]))
        return;
    memset(ledger->field_flow, 0, sizeof(Streams));
    memset(ledger->field_volume, 0, sizeof(Streams));
    for (int account = 0; account < model_accounts(model); account++) {
        const Well *well = model_account_well(model, account);
        for (int s = 0; s < STREAMS && !(well && well_is_aquifer(well)); s++) {
            ledger->field_flow[s] += ledger->flow[account][s];
            ledger->field_volume[s] += ledger->volume[account][s];
        }
    }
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

static void collect(Vectors *vectors, const ExportedState *report)
{
    const Model *model = &report->model;
    const DeckUnits *units = report->units;
    Ledger ledger = ledger_read(report->input, model);
    leave_out_aquifers(&ledger, model);
    Model during_step = *model;
    during_step.time -= ledger.last_step / 2;
    add(vectors, "", "TIME", units->time_name, model->time / units->time);
    add(vectors, "", "YEARS", "YEARS", model->time / YEAR_LENGTH);
    add_streams(vectors, "F", ledger.field_flow, ledger.field_volume);
    add_contents(vectors, report);
    for (int w = 0; w < model->well_count; w++) {
        const Well *well = &model->wells[w];
        const double *flow = ledger.flow[model->boundary_count + w];
        const double *volume = ledger.volume[model->boundary_count + w];
        bool aquifer = well_is_aquifer(well);
        vectors->owner = aquifer ? NULL : well->name;
        vectors->number = aquifer ? aquifer_number(well) : 0;
        if (aquifer) {
            add_pair(vectors, "A", "AQ", flow[WATER_INJECTED] - flow[WATER_PRODUCED],
                     volume[WATER_INJECTED] - volume[WATER_PRODUCED]);
        } else {
            /* As in Eclipse, WEFAC counts in a well's totals, but not in its rates. */
            double uptime = model_control(&during_step, w).uptime;
            Streams running;
            for (int s = 0; s < STREAMS; s++)
                running[s] = flow[s] / uptime;
            add_streams(vectors, "W", running, volume);
            add(vectors, "W", "BHP", units->pressure_name,
                report->well_pressure[w] / units->pressure);
        }
    }
    if (pvt_has_gas(&model->pvt))
        add_all_gas(vectors, report->input, &during_step, &ledger);
    ledger_free(&ledger);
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

void put_summary(FILE *file, const ExportedState *report, bool naming)
{
    int64_t room = FIELD_VECTORS + (int64_t)WELL_VECTORS * report->model.well_count;
    Label *labels = allocate(3 * room, sizeof *labels);
    double *numbers = allocate(2 * room, sizeof *numbers);
    Vectors vectors = {report->units,     labels,  labels + room,
                       labels + 2 * room, numbers, .values = numbers + room};
    collect(&vectors, report);
    if (naming) {
        put_names(file, report, &vectors);
    } else {
        records_put(file, "SEQHDR", RECORD_WHOLE, &(double){report->number}, 1);
        records_put(file, "MINISTEP", RECORD_WHOLE,
                    &(double){report->number - (report->number > 0)}, 1);
        records_put(file, "PARAMS", RECORD_REAL, vectors.values, vectors.count);
    }
    free(labels);
    free(numbers);
}
