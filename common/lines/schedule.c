#include "lines/source.h"

#include "base/memory.h"
#include "base/team.h"

#include <stdlib.h>

/* About as many segments as the cache holds the values of. */
enum { BATCH_SEGMENTS = 1 << 16 };

static Schedule empty_schedule(const LineSource *source)
{
    int64_t at_once = (int64_t)BATCH_SEGMENTS * team_size();
    Schedule schedule = {.rounds = (source->segments + at_once - 1) / at_once};
    int64_t batches = schedule.rounds * team_size();
    schedule.cut = allocate(batches + 1, sizeof(int64_t));
    for (int64_t b = 1; b <= batches; b++)
        schedule.cut[b] = source->lines;
    return schedule;
}

/* Each rank finds a part of every cut, and the parts are summed. */
Schedule schedule_by_length(const LineSource *source)
{
    Schedule schedule = empty_schedule(source);
    int64_t batches = schedule.rounds * team_size(), own = 0;
    for (int64_t b = 1; b < batches; b++) {
        int64_t segment = source->segments / batches * b;
        while (source->bundle && own < source->bundle->line_count &&
               source->first_segment[own] < segment)
            own++;
        bool searches = source->input && b % team_size() == team_rank();
        schedule.cut[b] = searches ? lines_find(source->input, segment) : own;
    }
    if (batches > 1)
        team_sum_counts(schedule.cut + 1, batches - 1);
    for (int64_t b = 0; b < batches; b++)
        if (schedule.cut[b] > schedule.cut[b + 1])
            fail("%s: 'line_first' does not rise", source->model->name);
    return schedule;
}

static int compare_parcels(const void *first, const void *second)
{
    int64_t a = ((const Parcel *)first)->first, b = ((const Parcel *)second)->first;
    return (a > b) - (a < b);
}

Schedule schedule_by_work(const LineSource *source, const Parcel *parcels, int64_t count)
{
    Parcel *all = team_gather(parcels, &count, sizeof *all);
    qsort(all, (size_t)count, sizeof *all, compare_parcels);
    double total = 0, done = 0;
    for (int64_t i = 0; i < count; i++)
        total += (double)all[i].work;
    Schedule schedule = empty_schedule(source);
    int64_t batches = schedule.rounds * team_size();
    for (int64_t i = 0, b = 1; i < count; i++) {
        double middle = (done + 0.5 * (double)all[i].work) / total * (double)batches;
        for (; b < batches && middle > (double)b; b++)
            schedule.cut[b] = all[i].first;
        done += (double)all[i].work;
    }
    free(all);
    return schedule;
}
