#include "analysis/traffic.h"

#include "base/memory.h"

#include <stdlib.h>

Traffic traffic_create(int64_t cells)
{
    return (Traffic){.head = allocate(cells, sizeof(int)), .count = 1};
}

void traffic_free(Traffic *traffic)
{
    free(traffic->head);
    free(traffic->entries);
}

void traffic_add(Traffic *traffic, GlobalCell cell, int account, double rate)
{
    for (int e = traffic->head[cell]; e; e = traffic->entries[e].next)
        if (traffic->entries[e].account == account) {
            traffic->entries[e].rate += rate;
            return;
        }
    int fresh = narrow(traffic->count++, "pairs of a cell and a well");
    traffic->entries =
        reserve(traffic->entries, &traffic->capacity, traffic->count, sizeof(TrafficEntry));
    traffic->entries[fresh] = (TrafficEntry){rate, account, traffic->head[cell]};
    traffic->head[cell] = fresh;
}

int traffic_leader(const Traffic *traffic, GlobalCell cell, double *total)
{
    TrafficEntry leader = {.account = -1};
    *total = 0;
    for (int e = traffic->head[cell]; e; e = traffic->entries[e].next) {
        *total += traffic->entries[e].rate;
        if (traffic->entries[e].rate >= leader.rate)
            leader = traffic->entries[e];
    }
    return leader.account;
}
