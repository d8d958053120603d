#include "summary/efficiency.h"

#include "base/memory.h"

#include <math.h>

void efficiency_header(Table *table)
{
    const char *titles[] = {"time_s",
                            "source",
                            "outlet",
                            "water_sent_m3",
                            "water_driven_m3",
                            "oil_driven_m3",
                            "water_sent_rate_m3_s",
                            "water_driven_rate_m3_s",
                            "oil_driven_rate_m3_s",
                            "efficiency",
                            "total_efficiency"};
    for (int i = 0; i < COUNT_OF(titles); i++)
        table_word(table, titles[i]);
    table_end_row(table);
}

const char *efficiency_name(const Model *model, int account)
{
    bool stores = account == model_accounts(model) - 1 && model_is_compressible(model);
    return stores ? "storage" : model_account_name(model, account);
}

static double efficiency_of(const Streams streams)
{
    return streams[WATER_INJECTED] > 0 ? streams[OIL_PRODUCED] / streams[WATER_INJECTED] : NAN;
}

/* A drive whose outlet is negative stands for all. */
static void add_row(Table *table, const Model *model, const Drive *drive)
{
    table_number(table, model->time);
    table_name(table, efficiency_name(model, drive->end[0]));
    table_name(table, drive->end[1] < 0 ? "" : efficiency_name(model, drive->end[1]));
    for (int i = 0; i < 2 * STREAMS; i++)
        table_number(table, i < STREAMS ? drive->volume[i] : drive->flow[i - STREAMS]);
    table_number(table, efficiency_of(drive->flow));
    table_number(table, efficiency_of(drive->volume));
    table_end_row(table);
}

void efficiency_rows(Table *table, const Snapshot *state)
{
    const Drives *drives = &state->ledger.drives;
    const double *moved = state->ledger.field_volume;
    if (drives->count == 0 &&
        moved[WATER_INJECTED] + moved[WATER_PRODUCED] + moved[OIL_PRODUCED] > 0)
        fail("%s: has no record of its pairs; the paper's transport keeps none",
             state->input->name);
    Drive sum = {.end = {0, -1}};
    for (int64_t i = 0; i < drives->count; i++) {
        const Drive *drive = &drives->drive[i];
        add_row(table, &state->model, drive);
        for (int s = 0; s < STREAMS; s++) {
            sum.volume[s] += drive->volume[s];
            sum.flow[s] += drive->flow[s];
        }
        sum.end[0] = drive->end[0];
        if (i + 1 == drives->count || drive[1].end[0] != drive->end[0]) {
            add_row(table, &state->model, &sum);
            sum = (Drive){.end = {0, -1}};
        }
    }
}
