#include "analysis/diagnosis_file.h"

#include "base/memory.h"

#include <stdlib.h>

static const char *const curve_names[CURVE_COLUMNS] = {"flow_capacity", "storage_capacity",
                                                       "pore_volumes_injected", "sweep_efficiency"};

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
    output_dimension(output, "curve", diagnosis->capacity.points);
    for (int c = 0; c < CURVE_COLUMNS; c++)
        output_put(output, curve_names[c], diagnosis->capacity.column[c]);
    output_scalar(output, "lorenz_coefficient", diagnosis->capacity.lorenz);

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

static Table start_table(const char *header)
{
    Table table = {.separator = ','};
    table_word(&table, header);
    table_end_row(&table);
    return table;
}

Table diagnosis_pairs(const Diagnosis *diagnosis)
{
    Table table = start_table("injector,producer,rate_m3_s,share_of_injector,share_of_producer,"
                              "pore_volume_m3,mean_time_s,shortest_time_s");
    int accounts = model_accounts(diagnosis->model);
    const Pair *pair = diagnosis->pairs;
    for (int inlet = 0; inlet < accounts; inlet++)
        for (int outlet = 0; outlet < accounts; outlet++, pair++) {
            if (pair->rate == 0)
                continue;
            table_name(&table, model_account_name(diagnosis->model, inlet));
            table_name(&table, model_account_name(diagnosis->model, outlet));
            table_number(&table, pair->rate);
            table_number(&table, pair->rate / diagnosis->rate[INLET][inlet]);
            table_number(&table, pair->rate / diagnosis->rate[OUTLET][outlet]);
            table_number(&table, pair->volume);
            table_number(&table, pair->volume / pair->rate);
            table_number(&table, pair->shortest_time);
            table_end_row(&table);
        }
    return table;
}

Table diagnosis_volumes(const Diagnosis *diagnosis)
{
    Table table = start_table("name,injection_rate_m3_s,swept_volume_m3,swept_share,"
                              "production_rate_m3_s,drained_volume_m3,drained_share");
    for (int a = 0; a < model_accounts(diagnosis->model); a++) {
        if (diagnosis->rate[INLET][a] == 0 && diagnosis->rate[OUTLET][a] == 0)
            continue;
        table_name(&table, model_account_name(diagnosis->model, a));
        for (int end = 0; end < LINE_ENDS; end++) {
            table_number(&table, diagnosis->rate[end][a]);
            table_number(&table, diagnosis->volume[end][a]);
            table_number(&table, diagnosis->volume[end][a] / diagnosis->pore_volume);
        }
        table_end_row(&table);
    }
    return table;
}

Table diagnosis_curve(const Diagnosis *diagnosis)
{
    Table table = {.separator = ','};
    for (int c = 0; c < CURVE_COLUMNS; c++)
        table_word(&table, curve_names[c]);
    table_end_row(&table);
    for (int point = 0; point < diagnosis->capacity.points; point++) {
        for (int c = 0; c < CURVE_COLUMNS; c++)
            table_number(&table, diagnosis->capacity.column[c][point]);
        table_end_row(&table);
    }
    return table;
}

Table diagnosis_summary(const Diagnosis *diagnosis)
{
    Table table =
        start_table("time_s,lorenz_coefficient,rate_m3_s,connected_volume_m3,pore_volume_m3");
    table_number(&table, diagnosis->model->time);
    table_number(&table, diagnosis->capacity.lorenz);
    table_number(&table, diagnosis->throughput);
    table_number(&table, diagnosis->connected_volume);
    table_number(&table, diagnosis->pore_volume);
    table_end_row(&table);
    return table;
}
