#include "summary/efficiency.h"

#include "base/message.h"

#include <math.h>

void efficiency_header(Table *table)
{
    table_word(table, "time_s,source,outlet,water_sent_m3,water_driven_m3,oil_driven_m3,"
                      "water_sent_rate_m3_s,water_driven_rate_m3_s,oil_driven_rate_m3_s,"
                      "efficiency,total_efficiency");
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

/* A pair with a negative outlet is the sum over all outlets. */
static void add_row(Table *table, const Model *model, const PairVolumes *pair)
{
    table_number(table, model->time);
    table_name(table, efficiency_name(model, pair->end[0]));
    table_name(table, pair->end[1] < 0 ? "" : efficiency_name(model, pair->end[1]));
    for (int i = 0; i < 2 * STREAMS; i++)
        table_number(table, i < STREAMS ? pair->volume[i] : pair->flow[i - STREAMS]);
    table_number(table, efficiency_of(pair->flow));
    table_number(table, efficiency_of(pair->volume));
    table_end_row(table);
}

void efficiency_rows(Table *table, const StoredState *state)
{
    const Allocation *allocation = &state->ledger.allocation;
    const double *moved = state->ledger.field_volume;
    if (allocation->count == 0 &&
        moved[WATER_INJECTED] + moved[WATER_PRODUCED] + moved[OIL_PRODUCED] > 0)
        fail("%s: has no record of its pairs; the paper's transport keeps none",
             state->input->name);
    PairVolumes sum = {.end = {0, -1}};
    for (int64_t i = 0; i < allocation->count; i++) {
        const PairVolumes *pair = &allocation->pair[i];
        add_row(table, &state->model, pair);
        for (int s = 0; s < STREAMS; s++) {
            sum.volume[s] += pair->volume[s];
            sum.flow[s] += pair->flow[s];
        }
        sum.end[0] = pair->end[0];
        if (i + 1 == allocation->count || pair[1].end[0] != pair->end[0]) {
            add_row(table, &state->model, &sum);
            sum = (PairVolumes){.end = {0, -1}};
        }
    }
}
