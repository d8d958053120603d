#include "state/allocation.h"

#include "base/memory.h"
#include "base/team.h"
#include "io/members.h"

#include <stdlib.h>
#include <string.h>

static const Member members[] = {MEMBER("drive_account", Drive, end),
                                 MEMBER("drive_volume", Drive, volume),
                                 MEMBER("drive_flow", Drive, flow),
                                 {0}};

static int compare(const Drive *drive, int source, int outlet)
{
    return drive->end[0] != source ? drive->end[0] - source : drive->end[1] - outlet;
}

Drive *drives_at(Drives *drives, int source, int outlet)
{
    int64_t low = 0, high = drives->count;
    while (low < high) {
        int64_t middle = (low + high) / 2;
        if (compare(&drives->drive[middle], source, outlet) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    if (low == drives->count || compare(&drives->drive[low], source, outlet) != 0) {
        drives->drive = reserve(drives->drive, &drives->capacity, drives->count + 1, sizeof(Drive));
        memmove(drives->drive + low + 1, drives->drive + low,
                (size_t)(drives->count++ - low) * sizeof(Drive));
        drives->drive[low] = (Drive){.end = {source, outlet}};
    }
    return &drives->drive[low];
}

Drives drives_copy(const Drives *drives)
{
    if (drives->count == 0)
        return (Drives){0};
    return (Drives){duplicate(drives->drive, drives->count, sizeof(Drive)), drives->count,
                    drives->count};
}

void drives_free(Drives *drives)
{
    free(drives->drive);
    *drives = (Drives){0};
}

void drives_gather(Drives *drives)
{
    if (team_size() == 1)
        return;
    int64_t count = drives->count;
    Drive *all = team_gather(drives->drive, &count, sizeof *all);
    drives->count = 0;
    for (const Drive *d = all; d < all + count; d++) {
        Drive *sum = drives_at(drives, d->end[0], d->end[1]);
        for (int s = 0; s < STREAMS; s++)
            sum->volume[s] += d->volume[s];
    }
    free(all);
}

Drives drives_read(const Input *input, const Model *model)
{
    if (!input_has(input, "drive_account"))
        return (Drives){0};
    int count = members_count(input, "drive", MOST_WELLS * MOST_WELLS);
    Drives drives = {allocate(count, sizeof(Drive)), count, count};
    members_read(input, members, drives.drive, sizeof(Drive), count);
    for (const Drive *d = drives.drive; d < drives.drive + count; d++)
        if (d->end[0] >= model_accounts(model) || d->end[1] >= model_accounts(model) ||
            (d > drives.drive && compare(d - 1, d->end[0], d->end[1]) >= 0))
            fail("%s: 'drive_account' must hold pairs of accounts, in rising order", input->name);
    return drives;
}

void drives_write(Output *output, const Drives *drives)
{
    for (const Member *member = members; member->variable && drives->count == 0; member++)
        output_drop(output, member->variable);
    if (drives->count == 0)
        return;
    output_dimension(output, "drive", drives->count);
    output_dimension(output, "end", 2);
    members_write(output, members, drives->drive, sizeof(Drive), (int)drives->count);
}
