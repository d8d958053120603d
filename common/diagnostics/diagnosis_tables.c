#include "diagnostics/diagnosis.h"

#include "base/memory.h"
#include "diagnostics/forecast.h"
#include "diagnostics/slight_pairs.h"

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

void diagnosis_pairs(Table *table, const Diagnosis *diagnosis)
{
    static const TableColumn columns[] = {{"injector", "Injector", "1"},
                                          {"producer", "Producer", "1"},
                                          {"rate_m3_s", "Rate", "m3/s"},
                                          {"share_of_injector", "Of injector", "share"},
                                          {"share_of_producer", "Of producer", "share"},
                                          {"pore_volume_m3", "Pores", "m3"},
                                          {"mean_time_s", "Mean time", "s"},
                                          {"shortest_time_s", "Shortest", "s"}};
    add_header(table, columns, COUNT_OF(columns));
    int accounts = model_accounts(diagnosis->model);
    const Pair *pair = diagnosis->pairs;
    remark_on_volumes(table, diagnosis, IN_RESERVOIR);
    for (int inlet = 0; inlet < accounts; inlet++)
        for (int outlet = 0; outlet < accounts; outlet++, pair++) {
            if (pair->rate == 0)
                continue;
            if (table->units &&
                pair_is_slight(pair->rate, diagnosis->rate[INLET][inlet],
                               diagnosis->rate[OUTLET][outlet], diagnosis->throughput)) {
                table_remark(table, SLIGHT_PAIRS_REMARK);
                continue;
            }
            table_name(table, model_account_name(diagnosis->model, inlet));
            table_name(table, model_account_name(diagnosis->model, outlet));
            const double values[] = {pair->rate,
                                     pair->rate / diagnosis->rate[INLET][inlet],
                                     pair->rate / diagnosis->rate[OUTLET][outlet],
                                     pair->volume,
                                     pair->volume / pair->rate,
                                     pair->shortest_time};
            finish_row(table, columns + LINE_ENDS, values, COUNT_OF(values));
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
    const double values[] = {diagnosis->model->time, diagnosis->curve.lorenz, diagnosis->throughput,
                             diagnosis->connected_volume, diagnosis->pore_volume};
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
