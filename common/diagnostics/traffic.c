#include "diagnostics/traffic.h"

#include "base/memory.h"

#include <stdlib.h>

Traffic traffic_create(int64_t cells, int accounts)
{
    return (Traffic){.head = allocate(cells, sizeof(int)),
                     .count = 1,
                     .rate_of = allocate(accounts, sizeof(double))};
}

void traffic_free(Traffic *traffic)
{
    free(traffic->head);
    free(traffic->entries);
    free(traffic->rate_of);
}

void traffic_add(Traffic *traffic, GlobalCell cell, int account, double rate, double time)
{
    for (int e = traffic->head[cell]; e; e = traffic->entries[e].next)
        if (traffic->entries[e].account == account) {
            traffic->entries[e].rate += rate;
            traffic->entries[e].rate_time += rate * time;
            return;
        }
    int fresh = narrow(traffic->count++, "pairs of a cell and a well");
    traffic->entries =
        reserve(traffic->entries, &traffic->capacity, traffic->count, sizeof(TrafficEntry));
    traffic->entries[fresh] = (TrafficEntry){rate, rate * time, account, traffic->head[cell]};
    traffic->head[cell] = fresh;
}

int traffic_leader(Traffic *traffic, GlobalCell cell, const Mixture *mixtures, double *time)
{
    const TrafficEntry *entries = traffic->entries;
    double rate = 0, rate_time = 0, most = 0;
    int leader = -1;
    for (int e = traffic->head[cell]; e; e = entries[e].next) {
        const Mixture *mixture = &mixtures[entries[e].account];
        for (int i = 0; i < mixture->count; i++) {
            Origin origin = mixture->origins[i];
            rate += origin.share * entries[e].rate;
            rate_time += origin.share * (entries[e].rate_time + entries[e].rate * mixture->delay);
            traffic->rate_of[origin.account] += origin.share * entries[e].rate;
            if (traffic->rate_of[origin.account] >= most) {
                most = traffic->rate_of[origin.account];
                leader = origin.account;
            }
        }
    }
    for (int e = traffic->head[cell]; e; e = entries[e].next)
        for (int i = 0; i < mixtures[entries[e].account].count; i++)
            traffic->rate_of[mixtures[entries[e].account].origins[i].account] = 0;
    *time = rate > 0 ? rate_time / rate : -1;
    return leader;
}
