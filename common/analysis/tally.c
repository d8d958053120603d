#include "analysis/tally.h"

#include "base/memory.h"

#include <stdlib.h>

Tally tally_create(int64_t cells)
{
    return (Tally){.head = allocate(cells, sizeof(int)), .count = 1};
}

void tally_free(Tally *tally)
{
    free(tally->head);
    free(tally->entries);
}

void tally_add(Tally *tally, GlobalCell cell, int account, double rate)
{
    for (int e = tally->head[cell]; e; e = tally->entries[e].next)
        if (tally->entries[e].account == account) {
            tally->entries[e].rate += rate;
            return;
        }
    int fresh = narrow(tally->count++, "pairs of a cell and a well");
    tally->entries = reserve(tally->entries, &tally->capacity, tally->count, sizeof(TallyEntry));
    tally->entries[fresh] = (TallyEntry){rate, account, tally->head[cell]};
    tally->head[cell] = fresh;
}

int tally_leader(const Tally *tally, GlobalCell cell, double *total)
{
    TallyEntry leader = {.account = -1};
    *total = 0;
    for (int e = tally->head[cell]; e; e = tally->entries[e].next) {
        *total += tally->entries[e].rate;
        if (tally->entries[e].rate >= leader.rate)
            leader = tally->entries[e];
    }
    return leader.account;
}
