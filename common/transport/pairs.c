#include "transport/pairs.h"

#include "base/memory.h"
#include "trace/crossflow.h"

#include <stdlib.h>

static void add_storage(const Model *model, Passed *stored, Drives *legs)
{
    int rest = model_accounts(model) - 1;
    for (int account = 0; account <= rest; account++) {
        const double *in = stored[account][INLET], *out = stored[account][OUTLET];
        if (in[WATER] + in[OIL] > 0)
            drives_at(legs, account, rest)->volume[WATER_INJECTED] += in[WATER] + in[OIL];
        if (out[WATER] + out[OIL] > 0) {
            double *leg = drives_at(legs, rest, account)->volume;
            leg[WATER_INJECTED] += out[WATER] + out[OIL];
            leg[WATER_PRODUCED] += out[WATER];
            leg[OIL_PRODUCED] += out[OIL];
        }
    }
}

/* A leg counts where its fluid leaves for good, so that none counts twice. */
static Drives follow_cross_flow(const Model *model, const Drives *legs)
{
    Link *links = allocate(legs->count, sizeof *links);
    for (int64_t i = 0; i < legs->count; i++)
        links[i] = (Link){.rate = legs->drive[i].volume[WATER_INJECTED],
                          .end = {legs->drive[i].end[INLET], legs->drive[i].end[OUTLET]}};
    Mixture *sources = mixtures_of(model, links, legs->count, INLET),
            *outlets = mixtures_of(model, links, legs->count, OUTLET);
    Drives drives = {0};
    for (int64_t i = 0; i < legs->count; i++) {
        const Drive *leg = &legs->drive[i];
        const Mixture *mixture = &sources[leg->end[INLET]];
        double leaving = outlets[leg->end[OUTLET]].own;
        for (int k = 0; k < mixture->count && leaving > 0; k++) {
            Drive *drive = drives_at(&drives, mixture->origins[k].account, leg->end[OUTLET]);
            for (int s = 0; s < STREAMS; s++)
                drive->volume[s] += leg->volume[s] * mixture->origins[k].share * leaving;
        }
    }
    mixtures_free(sources, model);
    mixtures_free(outlets, model);
    free(links);
    return drives;
}

/* What a bore mixes is not quite what each line brings it. An account that has no drive at all
 * deals with the rest. */
static void scale_to_accounts(const Model *model, Moment *moment, int stream)
{
    Drives *drives = &moment->drives;
    int rest = model_accounts(model) - 1, end = stream == WATER_INJECTED ? INLET : OUTLET;
    double *sum = allocate(rest + 1, sizeof *sum);
    for (int64_t i = 0; i < drives->count; i++)
        sum[drives->drive[i].end[end]] += drives->drive[i].volume[stream];
    for (int64_t i = 0; i < drives->count; i++) {
        int account = drives->drive[i].end[end];
        drives->drive[i].volume[stream] *=
            sum[account] > 0 ? moment->moved[account][stream] / sum[account] : 0;
    }
    for (int account = 0; account <= rest; account++)
        if (!(sum[account] > 0) && moment->moved[account][stream] != 0)
            drives_at(drives, end == INLET ? account : rest, end == INLET ? rest : account)
                ->volume[stream] = moment->moved[account][stream];
    free(sum);
}

void sources_match_accounts(const Model *model, Moment *moment)
{
    for (int s = 0; s < STREAMS; s++)
        scale_to_accounts(model, moment, s);
}

void sources_assign(const Model *model, Passed *stored, Moment *moment)
{
    Drives legs = moment->drives;
    drives_gather(&legs);
    add_storage(model, stored, &legs);
    moment->drives = follow_cross_flow(model, &legs);
    sources_match_accounts(model, moment);
    drives_free(&legs);
}
