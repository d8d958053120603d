#include "diagnostics/cell_rates.h"

#include "base/memory.h"

#include <stdlib.h>

CellRates cell_rates_create(int64_t cells, int accounts)
{
    return (CellRates){.head = allocate(cells, sizeof(int)),
                       .count = 1,
                       .rate_of = allocate(accounts, sizeof(double))};
}

void cell_rates_free(CellRates *cell_rates)
{
    free(cell_rates->head);
    free(cell_rates->entries);
    free(cell_rates->rate_of);
}

void cell_rates_add(CellRates *cell_rates, GlobalCell cell, int account, double rate, double time)
{
    for (int e = cell_rates->head[cell]; e; e = cell_rates->entries[e].next)
        if (cell_rates->entries[e].account == account) {
            cell_rates->entries[e].rate += rate;
            cell_rates->entries[e].rate_time += rate * time;
            return;
        }
    int fresh = narrow(cell_rates->count++, "pairs of a cell and a well");
    cell_rates->entries =
        reserve(cell_rates->entries, &cell_rates->allocated, cell_rates->count, sizeof(CellRate));
    cell_rates->entries[fresh] = (CellRate){rate, rate * time, account, cell_rates->head[cell]};
    cell_rates->head[cell] = fresh;
}

int cell_rates_dominant(CellRates *cell_rates, GlobalCell cell, const Mixture *mixtures,
                        double *time)
{
    const CellRate *entries = cell_rates->entries;
    double rate = 0, rate_time = 0, most = 0;
    int dominant = -1;
    for (int e = cell_rates->head[cell]; e; e = entries[e].next) {
        const Mixture *mixture = &mixtures[entries[e].account];
        for (int i = 0; i < mixture->count; i++) {
            Origin origin = mixture->origins[i];
            rate += origin.share * entries[e].rate;
            rate_time += origin.share * (entries[e].rate_time + entries[e].rate * mixture->delay);
            cell_rates->rate_of[origin.account] += origin.share * entries[e].rate;
            if (cell_rates->rate_of[origin.account] >= most) {
                most = cell_rates->rate_of[origin.account];
                dominant = origin.account;
            }
        }
    }
    for (int e = cell_rates->head[cell]; e; e = entries[e].next)
        for (int i = 0; i < mixtures[entries[e].account].count; i++)
            cell_rates->rate_of[mixtures[entries[e].account].origins[i].account] = 0;
    *time = rate > 0 ? rate_time / rate : -1;
    return dominant;
}
