#include "diagnostics/diagnosis.h"

#include "base/memory.h"
#include "diagnostics/forecast.h"
#include "diagnostics/slight_pairs.h"

#include <math.h>

static const TableColumn curve_columns[CURVE_COLUMNS] = {
    {"flow_capacity", "Flow capacity", "1"},
    {"storage_capacity", "Storage capacity", "1"},
    {"pore_volumes_injected", "Pore volumes injected", "1"},
    {"sweep_efficiency", "Sweep", "share"}};

static void add_header(Table *table, const TableColumn *columns, int count)
{
    table_columns(table, columns, count);
    table_end_row(table);
}

static void finish_row(Table *table, const TableColumn *columns, const double *values, int count)
{
    for (int c = 0; c < count; c++)
        table_quantity(table, values[c], columns[c].si);
    table_end_row(table);
}

static void remark_on_volumes(Table *table, const Diagnosis *diagnosis, const char *sentence)
{
    if (!fluid_is_water_alone(&diagnosis->model->fluid))
        table_remark(table, sentence);
}

static const char IN_RESERVOIR[] = "Rates and volumes are in the reservoir.";

/* In another simulator's flow, which has no sources, storage takes the last account. */
static bool is_storage(const Diagnosis *diagnosis, int account)
{
    return diagnosis->injected && account == model_accounts(diagnosis->model) - 1;
}

static const char *end_name(const Diagnosis *diagnosis, int account)
{
    return is_storage(diagnosis, account) ? "storage"
                                          : model_account_name(diagnosis->model, account);
}

static const Pair *pair_between(const Diagnosis *diagnosis, int inlet, int outlet)
{
    if (is_storage(diagnosis, inlet))
        return &diagnosis->stored[OUTLET][outlet];
    if (is_storage(diagnosis, outlet))
        return &diagnosis->stored[INLET][inlet];
    return &diagnosis->pairs[(int64_t)inlet * model_accounts(diagnosis->model) + outlet];
}

void diagnosis_pairs(Table *table, const Diagnosis *diagnosis)
{
    static const TableColumn columns[] = {{"injector", "Injector", "1"},
                                          {"producer", "Producer", "1"},
                                          {"rate_m3_s", "Rate", "m3/s"},
                                          {"share_of_injector", "Of injector", "share"},
                                          {"share_of_producer", "Of producer", "share"},
                                          {"pore_volume_m3", "Pores", "m3"},
                                          {"mean_time_s", "Mean time", "s"},
                                          {"shortest_time_s", "Shortest", "s"},
                                          {"oil_driven_rate_m3_s", "Surface oil", "m3/s"},
                                          {"water_driven_rate_m3_s", "Surface water", "m3/s"},
                                          {"gas_driven_rate_m3_s", "Surface gas", "m3/s"}};
    int count = COUNT_OF(columns) - (diagnosis->injected ? 0 : COMPONENTS);
    add_header(table, columns, count);
    int accounts = model_accounts(diagnosis->model);
    remark_on_volumes(table, diagnosis, IN_RESERVOIR);
    for (int inlet = 0; inlet < accounts; inlet++)
        for (int outlet = 0; outlet < accounts; outlet++) {
            const Pair *pair = pair_between(diagnosis, inlet, outlet);
            if (pair->rate == 0)
                continue;
            if (table->units &&
                pair_is_slight(pair->rate, diagnosis->rate[INLET][inlet],
                               diagnosis->rate[OUTLET][outlet], diagnosis->throughput)) {
                table_remark(table, SLIGHT_PAIRS_REMARK);
                continue;
            }
            table_name(table, end_name(diagnosis, inlet));
            table_name(table, end_name(diagnosis, outlet));
            bool from = is_storage(diagnosis, inlet), to = is_storage(diagnosis, outlet);
            const double values[] = {pair->rate,
                                     from ? NAN : pair->rate / diagnosis->rate[INLET][inlet],
                                     to ? NAN : pair->rate / diagnosis->rate[OUTLET][outlet],
                                     from || to ? NAN : pair->volume,
                                     from || to ? NAN : pair->volume / pair->rate,
                                     pair->shortest_time,
                                     pair->driven[OIL],
                                     pair->driven[WATER],
                                     pair->driven[GAS]};
            finish_row(table, columns + LINE_ENDS, values, count - LINE_ENDS);
        }
}

void diagnosis_efficiency(Table *table, const Diagnosis *diagnosis)
{
    static const TableColumn columns[] = {{"injector", "Injector", "1"},
                                          {"rate_m3_s", "Rate in the rock", "m3/s"},
                                          {"water_injected_rate_m3_s", "Surface water in", "m3/s"},
                                          {"gas_injected_rate_m3_s", "Gas in", "m3/s"},
                                          {"oil_driven_rate_m3_s", "Oil out", "m3/s"},
                                          {"water_driven_rate_m3_s", "Water out", "m3/s"},
                                          {"gas_driven_rate_m3_s", "Gas out", "m3/s"},
                                          {"efficiency", "Efficiency", "1"}};
    if (!diagnosis->injected)
        fail("%s: --efficiency is for the flow of sf-import --results; for a run's states, use "
             "sf-report --pairs",
             diagnosis->input->name);
    add_header(table, columns, COUNT_OF(columns));
    int accounts = model_accounts(diagnosis->model);
    for (int inlet = 0; inlet < accounts; inlet++) {
        double rate = 0, driven[COMPONENTS] = {0};
        for (int outlet = 0; outlet < accounts; outlet++) {
            const Pair *pair = pair_between(diagnosis, inlet, outlet);
            rate += pair->rate;
            for (int p = 0; p < COMPONENTS; p++)
                driven[p] += pair->driven[p];
        }
        if (rate == 0)
            continue;
        table_name(table, end_name(diagnosis, inlet));
        const double *injected = diagnosis->injected[inlet];
        const double values[] = {rate,          injected[WATER], injected[GAS],     driven[OIL],
                                 driven[WATER], driven[GAS],     driven[OIL] / rate};
        finish_row(table, columns + 1, values, COUNT_OF(values));
    }
}

void diagnosis_volumes(Table *table, const Diagnosis *diagnosis)
{
    static const TableColumn columns[] = {{"name", "Name", "1"},
                                          {"injection_rate_m3_s", "Injects", "m3/s"},
                                          {"swept_volume_m3", "Sweeps", "m3"},
                                          {"swept_share", "Sweeps", "share"},
                                          {"production_rate_m3_s", "Produces", "m3/s"},
                                          {"drained_volume_m3", "Drains", "m3"},
                                          {"drained_share", "Drains", "share"}};
    add_header(table, columns, COUNT_OF(columns));
    remark_on_volumes(table, diagnosis, IN_RESERVOIR);
    for (int a = 0; a < model_accounts(diagnosis->model); a++) {
        double rate = diagnosis->rate[INLET][a] + diagnosis->rate[OUTLET][a];
        if (rate == 0 || (table->units && pair_is_slight(rate, rate, rate, diagnosis->throughput)))
            continue;
        table_name(table, model_account_name(diagnosis->model, a));
        double swept = diagnosis->volume[INLET][a], drained = diagnosis->volume[OUTLET][a];
        const double values[] = {
            diagnosis->rate[INLET][a],  swept,   swept / diagnosis->pore_volume,
            diagnosis->rate[OUTLET][a], drained, drained / diagnosis->pore_volume};
        finish_row(table, columns + 1, values, COUNT_OF(values));
    }
}

void diagnosis_curve(Table *table, const Diagnosis *diagnosis)
{
    add_header(table, curve_columns, CURVE_COLUMNS);
    for (int point = 0; point < diagnosis->curve.points; point++) {
        for (int c = 0; c < CURVE_COLUMNS; c++)
            table_quantity(table, diagnosis->curve.column[c][point], curve_columns[c].si);
        table_end_row(table);
    }
}

void diagnosis_summary(Table *table, const Diagnosis *diagnosis)
{
    static const TableColumn columns[] = {{"time_s", "Time", "s"},
                                          {"lorenz_coefficient", "Lorenz coefficient", "1"},
                                          {"rate_m3_s", "Rate", "m3/s"},
                                          {"connected_volume_m3", "Connected pores", "m3"},
                                          {"pore_volume_m3", "All pores", "m3"}};
    const double values[] = {
        diagnosis->model->time, diagnosis->curve.points > 0 ? diagnosis->curve.lorenz : NAN,
        diagnosis->throughput, diagnosis->connected_volume, diagnosis->pore_volume};
    remark_on_volumes(table, diagnosis, IN_RESERVOIR);
    add_header(table, columns, COUNT_OF(columns));
    finish_row(table, columns, values, COUNT_OF(values));
}

void diagnosis_forecast(Table *table, const Diagnosis *diagnosis)
{
    static const TableColumn columns[] = {{"time_s", "Time", "s"},
                                          {"oil_produced_m3", "Oil produced", "m3"},
                                          {"recovery_factor", "Recovery", "share"},
                                          {"pore_volumes_injected", "Pore volumes injected", "1"}};
    if (fluid_is_water_alone(&diagnosis->model->fluid))
        fail("%s: holds water alone, so there is no oil to forecast", diagnosis->input->name);
    table_remark(table, "The oil is at the surface.");
    Forecast forecast = forecast_of(diagnosis);
    const double values[] = {diagnosis->model->end, forecast.oil, forecast.recovery,
                             forecast.injected};
    add_header(table, columns, COUNT_OF(columns));
    finish_row(table, columns, values, COUNT_OF(values));
}
