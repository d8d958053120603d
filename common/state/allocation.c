#include "state/allocation.h"

#include "base/memory.h"
#include "base/team.h"
#include "io/members.h"

#include <stdlib.h>
#include <string.h>

static const Member members[] = {MEMBER("drive_account", PairVolumes, end),
                                 MEMBER("drive_volume", PairVolumes, volume),
                                 MEMBER("drive_flow", PairVolumes, flow),
                                 {0}};

static int compare(const PairVolumes *pair, int source, int outlet)
{
    return pair->end[0] != source ? pair->end[0] - source : pair->end[1] - outlet;
}

PairVolumes *allocation_pair(Allocation *allocation, int source, int outlet)
{
    int64_t low = 0, high = allocation->count;
    while (low < high) {
        int64_t middle = (low + high) / 2;
        if (compare(&allocation->pair[middle], source, outlet) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    if (low == allocation->count || compare(&allocation->pair[low], source, outlet) != 0) {
        allocation->pair = reserve(allocation->pair, &allocation->allocated, allocation->count + 1,
                                   sizeof(PairVolumes));
        memmove(allocation->pair + low + 1, allocation->pair + low,
                (size_t)(allocation->count++ - low) * sizeof(PairVolumes));
        allocation->pair[low] = (PairVolumes){.end = {source, outlet}};
    }
    return &allocation->pair[low];
}

Allocation allocation_copy(const Allocation *allocation)
{
    if (allocation->count == 0)
        return (Allocation){0};
    return (Allocation){duplicate(allocation->pair, allocation->count, sizeof(PairVolumes)),
                        allocation->count, allocation->count};
}

void allocation_free(Allocation *allocation)
{
    free(allocation->pair);
    *allocation = (Allocation){0};
}

void allocation_gather(Allocation *allocation)
{
    if (team_size() == 1)
        return;
    int64_t count = allocation->count;
    PairVolumes *all = team_gather(allocation->pair, &count, sizeof *all);
    allocation->count = 0;
    for (const PairVolumes *d = all; d < all + count; d++) {
        PairVolumes *sum = allocation_pair(allocation, d->end[0], d->end[1]);
        for (int s = 0; s < STREAMS; s++)
            sum->volume[s] += d->volume[s];
    }
    free(all);
}

Allocation allocation_read(const Input *input, const Model *model)
{
    if (!input_has(input, "drive_account"))
        return (Allocation){0};
    int count = members_count(input, "drive", MOST_WELLS * MOST_WELLS);
    Allocation allocation = {allocate(count, sizeof(PairVolumes)), count, count};
    members_read(input, members, allocation.pair, sizeof(PairVolumes), count);
    for (const PairVolumes *d = allocation.pair; d < allocation.pair + count; d++)
        if (d->end[0] >= model_accounts(model) || d->end[1] >= model_accounts(model) ||
            (d > allocation.pair && compare(d - 1, d->end[0], d->end[1]) >= 0))
            fail("%s: 'drive_account' must hold pairs of accounts, in rising order", input->name);
    return allocation;
}

void allocation_write(Output *output, const Allocation *allocation)
{
    for (const Member *member = members; member->variable && allocation->count == 0; member++)
        output_drop(output, member->variable);
    if (allocation->count == 0)
        return;
    output_dimension(output, "drive", allocation->count);
    output_dimension(output, "end", 2);
    members_write(output, members, allocation->pair, sizeof(PairVolumes), (int)allocation->count);
}
