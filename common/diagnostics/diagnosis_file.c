#include "diagnostics/diagnosis_file.h"

#include "base/memory.h"
#include "diagnostics/forecast.h"

#include <stdlib.h>

typedef struct {
    const char *name;       /* for programs */
    const char *title, *si; /* for people */
} Column;

static const Column curve_columns[CURVE_COLUMNS] = {
    {"flow_capacity", "Flow capacity", "1"},
    {"storage_capacity", "Storage capacity", "1"},
    {"pore_volumes_injected", "Pore volumes injected", "1"},
    {"sweep_efficiency", "Sweep", "share"}};

static const struct {
    const char *time_of_flight, *region, *volume;
} end_names[LINE_ENDS] = {{"time_of_flight_forward", "swept_by", "swept_volume"},
                          {"time_of_flight_backward", "drained_by", "drained_volume"}};

static void write_accounts(Output *output, const Diagnosis *diagnosis)
{
    int accounts = model_accounts(diagnosis->model);
    output_dimension(output, "account", accounts);
    char **names = allocate(accounts, sizeof *names);
    for (int a = 0; a < accounts; a++)
        names[a] = (char *)model_account_name(diagnosis->model, a);
    output_names(output, "account_name", names, accounts);
    free(names);
    for (int end = 0; end < LINE_ENDS; end++)
        output_put(output, end_names[end].volume, diagnosis->volume[end]);

    output_dimension(output, "inlet", accounts);
    output_dimension(output, "outlet", accounts);
    int64_t count = (int64_t)accounts * accounts;
    double *rates = allocate(3 * count, sizeof *rates);
    double *volumes = rates + count, *times = volumes + count;
    for (int64_t p = 0; p < count; p++) {
        const Pair *pair = &diagnosis->pairs[p];
        rates[p] = pair->rate;
        volumes[p] = pair->volume;
        times[p] = pair->rate > 0 ? pair->shortest_time : -1;
    }
    output_put(output, "pair_rate", rates);
    output_put(output, "pair_volume", volumes);
    output_put(output, "pair_time", times);
    free(rates);
}

void diagnosis_write(Output *output, const Diagnosis *diagnosis)
{
    write_accounts(output, diagnosis);
    output_dimension(output, "curve", diagnosis->curve.points);
    for (int c = 0; c < CURVE_COLUMNS; c++)
        output_put(output, curve_columns[c].name, diagnosis->curve.column[c]);
    output_scalar(output, "lorenz_coefficient", diagnosis->curve.lorenz);

    for (int end = 0; end < LINE_ENDS; end++) {
        output_declare(output, end_names[end].time_of_flight);
        output_declare(output, end_names[end].region);
    }
    const int *n = diagnosis->model->grid.n;
    const int64_t start[AXES] = {0}, count[AXES] = {n[Z], n[Y], n[X]};
    for (int end = 0; end < LINE_ENDS; end++) {
        output_block(output, end_names[end].time_of_flight, start, count,
                     diagnosis->time_of_flight[end]);
        output_block(output, end_names[end].region, start, count, diagnosis->region[end]);
    }
}

static void add_header(Table *table, const Column *columns, int count)
{
    for (const Column *column = columns; column < columns + count; column++)
        if (table->units)
            table_heading(table, column->title, column->si);
        else
            table_word(table, column->name);
    table_end_row(table);
}

static void finish_row(Table *table, const Column *columns, const double *values, int count)
{
    for (int c = 0; c < count; c++)
        table_quantity(table, values[c], columns[c].si);
    table_end_row(table);
}

void diagnosis_pairs(Table *table, const Diagnosis *diagnosis)
{
    static const Column columns[] = {{"injector", "Injector", "1"},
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
    for (int inlet = 0; inlet < accounts; inlet++)
        for (int outlet = 0; outlet < accounts; outlet++, pair++) {
            if (pair->rate == 0)
                continue;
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
    static const Column columns[] = {{"name", "Name", "1"},
                                     {"injection_rate_m3_s", "Injects", "m3/s"},
                                     {"swept_volume_m3", "Sweeps", "m3"},
                                     {"swept_share", "Sweeps", "share"},
                                     {"production_rate_m3_s", "Produces", "m3/s"},
                                     {"drained_volume_m3", "Drains", "m3"},
                                     {"drained_share", "Drains", "share"}};
    add_header(table, columns, COUNT_OF(columns));
    for (int a = 0; a < model_accounts(diagnosis->model); a++) {
        if (diagnosis->rate[INLET][a] == 0 && diagnosis->rate[OUTLET][a] == 0)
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
    static const Column columns[] = {{"time_s", "Time", "s"},
                                     {"lorenz_coefficient", "Lorenz coefficient", "1"},
                                     {"rate_m3_s", "Rate", "m3/s"},
                                     {"connected_volume_m3", "Connected pores", "m3"},
                                     {"pore_volume_m3", "All pores", "m3"}};
    const double values[] = {diagnosis->model->time, diagnosis->curve.lorenz, diagnosis->throughput,
                             diagnosis->connected_volume, diagnosis->pore_volume};
    add_header(table, columns, COUNT_OF(columns));
    finish_row(table, columns, values, COUNT_OF(values));
}

void diagnosis_forecast(Table *table, const Diagnosis *diagnosis)
{
    static const Column columns[] = {{"time_s", "Time", "s"},
                                     {"oil_produced_m3", "Oil produced", "m3"},
                                     {"recovery_factor", "Recovery", "share"},
                                     {"pore_volumes_injected", "Pore volumes injected", "1"}};
    Forecast forecast = forecast_of(diagnosis);
    const double values[] = {diagnosis->model->end, forecast.oil, forecast.recovery,
                             forecast.injected};
    add_header(table, columns, COUNT_OF(columns));
    finish_row(table, columns, values, COUNT_OF(values));
}
