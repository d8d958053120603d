#include "solvers/halo.h"

#include "base/memory.h"
#include "base/sort.h"
#include "base/team.h"

#include <stdlib.h>
#include <string.h>

void halo_add(Halo *halo, int number)
{
    halo->ghost = reserve(halo->ghost, &halo->allocated, halo->ghosts + 1, sizeof number);
    halo->ghost[halo->ghosts++] = number;
}

static uint64_t number_of(const void *ghost)
{
    return (uint64_t) * (const int *)ghost;
}

void halo_plan(Halo *halo)
{
    int64_t listed = halo->ghosts, ranks = 1;
    halo->ghost = reserve(halo->ghost, &halo->allocated, 1, sizeof(int));
    sort_by_keys(halo->ghost, listed, sizeof(int), (SortKey *[]){number_of, NULL});
    int *end = team_gather(&(int){halo->first + halo->own}, &ranks, sizeof(int));
    halo->received = allocate(2 * ranks, sizeof(int64_t));
    halo->sent = halo->received + ranks;
    halo->ghosts = 0;
    for (int64_t i = 0, owner = 0; i < listed; i++)
        if (i == 0 || halo->ghost[i] != halo->ghost[halo->ghosts - 1]) {
            while (halo->ghost[i] >= end[owner])
                owner++;
            halo->received[owner]++;
            halo->ghost[halo->ghosts++] = halo->ghost[i];
        }
    free(end);
    team_swap_counts(halo->received, halo->sent);
    for (int r = 0; r < ranks; r++)
        halo->shared_count += halo->sent[r];
    halo->shared = allocate(halo->shared_count, sizeof(int));
    team_swap(halo->ghost, halo->received, halo->shared, halo->sent, sizeof(int));
    for (int64_t i = 0; i < halo->shared_count; i++)
        halo->shared[i] -= halo->first;
}

void halo_free(Halo *halo)
{
    free(halo->ghost);
    free(halo->shared);
    free(halo->received);
}

int halo_find_ghost(const Halo *halo, int number)
{
    const int *found = halo->ghost;
    for (int64_t count = halo->ghosts; count > 1; count -= count / 2)
        found += found[count / 2] <= number ? count / 2 : 0;
    return halo->own + (int)(found - halo->ghost);
}

void halo_fetch(const Halo *halo, void *vector, size_t size)
{
    if (team_size() == 1)
        return;
    char *items = vector, *outgoing = allocate(halo->shared_count, size);
    for (int64_t i = 0; i < halo->shared_count && size == sizeof(double); i++)
        memcpy(outgoing + i * size, items + halo->shared[i] * size, sizeof(double));
    for (int64_t i = 0; i < halo->shared_count && size != sizeof(double); i++)
        memcpy(outgoing + i * size, items + halo->shared[i] * size, size);
    team_swap(outgoing, halo->sent, items + halo->own * size, halo->received, size);
    free(outgoing);
}

void halo_return(const Halo *halo, double *vector)
{
    if (team_size() == 1)
        return;
    double *incoming = allocate(halo->shared_count, sizeof *incoming);
    team_swap(vector + halo->own, halo->received, incoming, halo->sent, sizeof *incoming);
    for (int64_t i = 0; i < halo->shared_count; i++)
        vector[halo->shared[i]] += incoming[i];
    free(incoming);
}
