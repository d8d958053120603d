#include "transport/pairs.h"

#include "base/memory.h"
#include "trace/crossflow.h"

#include <stdlib.h>

static void add_storage(const Model *model, Passed *stored, Allocation *lines)
{
    int rest = model_accounts(model) - 1;
    for (int account = 0; account <= rest; account++) {
        const double *in = stored[account][INLET], *out = stored[account][OUTLET];
        if (in[WATER] + in[OIL] > 0)
            allocation_pair(lines, account, rest)->volume[WATER_INJECTED] += in[WATER] + in[OIL];
        if (out[WATER] + out[OIL] > 0) {
            double *line = allocation_pair(lines, rest, account)->volume;
            line[WATER_INJECTED] += out[WATER] + out[OIL];
            line[WATER_PRODUCED] += out[WATER];
            line[OIL_PRODUCED] += out[OIL];
        }
    }
}

/* Fluid is allocated where it leaves for good, not where it only passes a bore, so none counts
 * twice. */
static Allocation follow_cross_flow(const Model *model, const Allocation *lines)
{
    LineSummary *summaries = allocate(lines->count, sizeof *summaries);
    for (int64_t i = 0; i < lines->count; i++)
        summaries[i] =
            (LineSummary){.rate = lines->pair[i].volume[WATER_INJECTED],
                          .end = {lines->pair[i].end[INLET], lines->pair[i].end[OUTLET]}};
    Mixture *sources = mixtures_of(model, summaries, lines->count, INLET),
            *outlets = mixtures_of(model, summaries, lines->count, OUTLET);
    Allocation allocation = {0};
    for (int64_t i = 0; i < lines->count; i++) {
        const PairVolumes *line = &lines->pair[i];
        const Mixture *mixture = &sources[line->end[INLET]];
        double leaving = outlets[line->end[OUTLET]].own;
        for (int k = 0; k < mixture->count && leaving > 0; k++) {
            PairVolumes *pair =
                allocation_pair(&allocation, mixture->origins[k].account, line->end[OUTLET]);
            for (int s = 0; s < STREAMS; s++)
                pair->volume[s] += line->volume[s] * mixture->origins[k].share * leaving;
        }
    }
    mixtures_free(sources, model);
    mixtures_free(outlets, model);
    free(summaries);
    return allocation;
}

/* Scales the pairs of one stream to the accounts' totals, since what a bore mixes is not quite what
 * each line brings it. An account that is in no pair is paired with the last account. */
static void scale_to_accounts(const Model *model, Snapshot *snapshot, int stream)
{
    Allocation *allocation = &snapshot->allocation;
    int rest = model_accounts(model) - 1, end = stream == WATER_INJECTED ? INLET : OUTLET;
    double *sum = allocate(rest + 1, sizeof *sum);
    for (int64_t i = 0; i < allocation->count; i++)
        sum[allocation->pair[i].end[end]] += allocation->pair[i].volume[stream];
    for (int64_t i = 0; i < allocation->count; i++) {
        int account = allocation->pair[i].end[end];
        allocation->pair[i].volume[stream] *=
            sum[account] > 0 ? snapshot->moved[account][stream] / sum[account] : 0;
    }
    for (int account = 0; account <= rest; account++)
        if (!(sum[account] > 0) && snapshot->moved[account][stream] != 0)
            allocation_pair(allocation, end == INLET ? account : rest,
                            end == INLET ? rest : account)
                ->volume[stream] = snapshot->moved[account][stream];
    free(sum);
}

void allocation_match_accounts(const Model *model, Snapshot *snapshot)
{
    for (int s = 0; s < STREAMS; s++)
        scale_to_accounts(model, snapshot, s);
}

void allocation_complete(const Model *model, Passed *stored, Snapshot *snapshot)
{
    Allocation lines = snapshot->allocation;
    allocation_gather(&lines);
    add_storage(model, stored, &lines);
    snapshot->allocation = follow_cross_flow(model, &lines);
    allocation_match_accounts(model, snapshot);
    allocation_free(&lines);
}
