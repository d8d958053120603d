#include "trace/line_store.h"

#include "base/memory.h"
#include "base/team.h"

#include <stdlib.h>

/* Few enough to stay in the cache, and for the ranks to get like shares of the work. */
enum { BATCH_SEGMENTS = 1 << 14 };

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
