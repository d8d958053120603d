#include "summary/efficiency.h"

#include "base/memory.h"
#include "diagnostics/slight_pairs.h"

#include <math.h>
#include <stdlib.h>

enum {
    TIME,
    SOURCE_NAME,
    OUTLET_NAME,
    VOLUMES,
    FLOWS = VOLUMES + STREAMS,
    EFFICIENCIES = FLOWS + STREAMS
};

static const TableColumn columns[] = {{"time_s", "Time", "s"},
                                      {"source", "Source", "1"},
                                      {"outlet", "Outlet", "1"},
                                      {"water_sent_m3", "Sent", "m3"},
                                      {"water_driven_m3", "Water", "m3"},
                                      {"oil_driven_m3", "Oil", "m3"},
                                      {"water_sent_rate_m3_s", "Sent", "m3/s"},
                                      {"water_driven_rate_m3_s", "Water", "m3/s"},
                                      {"oil_driven_rate_m3_s", "Oil", "m3/s"},
                                      {"efficiency", "Efficiency", "share"},
                                      {"total_efficiency", "So far", "share"}};

static bool is_shown(const Model *model, int column)
{
    return !fluid_is_water_alone(&model->fluid) ||
           (column != VOLUMES + OIL_PRODUCED && column < FLOWS + OIL_PRODUCED);
}

void efficiency_header(Table *table, const Model *model)
{
    for (int c = 0; c < COUNT_OF(columns); c++)
        table_columns(table, &columns[c], is_shown(model, c));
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
    double value[COUNT_OF(columns)] = {[EFFICIENCIES] = efficiency_of(pair->flow),
                                       efficiency_of(pair->volume)};
    for (int s = 0; s < STREAMS; s++) {
        value[VOLUMES + s] = pair->volume[s];
        value[FLOWS + s] = pair->flow[s];
    }
    table_rounded(table, model->time, "s", 5);
    table_name(table, efficiency_name(model, pair->end[0]));
    table_name(table, pair->end[1] >= 0 ? efficiency_name(model, pair->end[1])
                      : table->units    ? "(all)"
                                        : "");
    for (int c = VOLUMES; c < COUNT_OF(columns); c++)
        if (is_shown(model, c))
            table_quantity(table, value[c], columns[c].si);
    table_end_row(table);
}

static double size_of(const Streams streams)
{
    return fabs(streams[WATER_INJECTED]) + fabs(streams[WATER_PRODUCED]) +
           fabs(streams[OIL_PRODUCED]);
}

/* Which pairs are slight both in their volumes and in their present flows, in a new array. */
static bool *find_slight(const Allocation *allocation, int accounts)
{
    bool *slight = allocate(allocation->count, sizeof *slight);
    for (int present = 0; present < 2; present++) {
        double(*whole)[2] = allocate(accounts, sizeof *whole), field = 0;
        for (int64_t i = 0; i < allocation->count; i++) {
            const PairVolumes *pair = &allocation->pair[i];
            double size = size_of(present ? pair->flow : pair->volume);
            whole[pair->end[0]][0] += size;
            whole[pair->end[1]][1] += size;
            field += size;
        }
        for (int64_t i = 0; i < allocation->count; i++) {
            const PairVolumes *pair = &allocation->pair[i];
            slight[i] = (slight[i] || !present) &&
                        pair_is_slight(size_of(present ? pair->flow : pair->volume),
                                       whole[pair->end[0]][0], whole[pair->end[1]][1], field);
        }
        free(whole);
    }
    return slight;
}

void efficiency_rows(Table *table, const StoredState *state)
{
    const Allocation *allocation = &state->ledger.allocation;
    const double *moved = state->ledger.field_volume;
    if (allocation->count == 0 &&
        moved[WATER_INJECTED] + moved[WATER_PRODUCED] + moved[OIL_PRODUCED] > 0)
        fail("%s: has no record of its pairs; the paper's transport keeps none",
             state->input->name);
    if (!fluid_is_water_alone(&state->model.fluid))
        table_remark(table, "Rates and volumes are at the surface.");
    bool *slight = find_slight(allocation, model_accounts(&state->model)), listed = false;
    PairVolumes sum = {.end = {0, -1}};
    for (int64_t i = 0; i < allocation->count; i++) {
        const PairVolumes *pair = &allocation->pair[i];
        if (table->units && slight[i]) {
            table_remark(table, SLIGHT_PAIRS_REMARK);
        } else {
            add_row(table, &state->model, pair);
            listed = true;
        }
        for (int s = 0; s < STREAMS; s++) {
            sum.volume[s] += pair->volume[s];
            sum.flow[s] += pair->flow[s];
        }
        sum.end[0] = pair->end[0];
        if (i + 1 == allocation->count || pair[1].end[0] != pair->end[0]) {
            if (listed)
                add_row(table, &state->model, &sum);
            sum = (PairVolumes){.end = {0, -1}};
            listed = false;
        }
    }
    free(slight);
}
