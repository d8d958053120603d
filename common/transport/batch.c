#include "transport/batch.h"

#include "base/memory.h"
#include "base/team.h"

#include <stdlib.h>

/* About as many segments as the cache holds the values of. */
enum { BATCH_SEGMENTS = 1 << 17 };

static Schedule empty_schedule(const Input *input, int64_t segments_each)
{
    int64_t at_once = segments_each * team_size();
    Schedule schedule = {.rounds = (input_length(input, "segment") + at_once - 1) / at_once};
    int64_t batches = schedule.rounds * team_size();
    schedule.cut = allocate(batches + 1, sizeof(int64_t));
    for (int64_t b = 1; b <= batches; b++)
        schedule.cut[b] = lines_in(input);
    return schedule;
}

Schedule schedule_by_length(const Input *input)
{
    if ((lines_in(input) == 0) != (input_length(input, "segment") == 0))
        fail("%s: has lines without segments, or segments without lines", input->name);
    Schedule schedule = empty_schedule(input, BATCH_SEGMENTS);
    int64_t batches = schedule.rounds * team_size(), segments = input_length(input, "segment");
    for (int64_t b = 1; b < batches; b++)
        schedule.cut[b] =
            b % team_size() == team_rank() ? lines_find(input, segments / batches * b) : 0;
    if (batches > 1)
        team_sum_counts(schedule.cut + 1, batches - 1);
    for (int64_t b = 0; b < batches; b++)
        if (schedule.cut[b] > schedule.cut[b + 1])
            fail("%s: 'line_first' does not rise", input->name);
    return schedule;
}

static int compare_parcels(const void *first, const void *second)
{
    int64_t a = ((const Parcel *)first)->first, b = ((const Parcel *)second)->first;
    return (a > b) - (a < b);
}

Schedule schedule_by_work(const Input *input, const Parcel *parcels, int64_t count)
{
    Parcel *all = team_gather(parcels, &count, sizeof *all);
    qsort(all, (size_t)count, sizeof *all, compare_parcels);
    double total = 0, done = 0;
    for (int64_t i = 0; i < count; i++)
        total += (double)all[i].work;
    Schedule schedule = empty_schedule(input, BATCH_SEGMENTS);
    int64_t batches = schedule.rounds * team_size();
    for (int64_t i = 0, b = 1; i < count; done += (double)all[i++].work)
        for (;
             b < batches && done + 0.5 * (double)all[i].work > total * (double)b / (double)batches;
             b++)
            schedule.cut[b] = all[i].first;
    free(all);
    return schedule;
}

void batch_load(Batch *batch, const State *state, const Schedule *schedule, int64_t round)
{
    const int64_t *cut = schedule->cut + round * team_size() + team_rank();
    Lines *lines = &batch->lines;
    batch->first = cut[0];
    lines_read(lines, state->input, &state->model, cut[0], cut[1]);
    int64_t segments = lines_segments(lines);
    route_plan(&batch->route, lines->cell, segments);
    batch->values = reserve(batch->values, &batch->capacity[0], segments, sizeof *batch->values);
    batch->width = reserve(batch->width, &batch->capacity[1], segments, sizeof(double));
    batch->saturation = reserve(batch->saturation, &batch->capacity[2], segments, sizeof(double));
}

void batch_free(Batch *batch)
{
    lines_free(&batch->lines);
    route_free(&batch->route);
    free(batch->values);
    free(batch->width);
    free(batch->saturation);
}
