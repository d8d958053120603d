#include "trace/line_store.h"

#include "base/memory.h"
#include "base/team.h"

/* Few enough to stay in the cache, and for the ranks to get like shares of the work. */
enum { BATCH_SEGMENTS = 1 << 14 };

static Rounds no_rounds(const LineStore *store)
{
    int64_t at_once = (int64_t)BATCH_SEGMENTS * team_size();
    Rounds rounds = {.count = (store->segments + at_once - 1) / at_once};
    int64_t batches = rounds.count * team_size();
    rounds.cut = allocate(batches + 1, sizeof(int64_t));
    for (int64_t b = 1; b <= batches; b++)
        rounds.cut[b] = store->lines;
    return rounds;
}

/* Each rank finds its contribution to every cut, and these are summed. */
Rounds rounds_by_length(const LineStore *store)
{
    Rounds rounds = no_rounds(store);
    int64_t batches = rounds.count * team_size(), own = 0;
    for (int64_t b = 1; b < batches; b++) {
        int64_t segment = store->segments / batches * b;
        while (store->bundle && own < store->bundle->line_count &&
               store->first_segment[own] < segment)
            own++;
        bool searches = store->input && b % team_size() == team_rank();
        rounds.cut[b] = searches ? lines_find(store->input, segment) : own;
    }
    if (batches > 1)
        team_sum_counts(rounds.cut + 1, batches - 1);
    for (int64_t b = 0; b < batches; b++)
        if (rounds.cut[b] > rounds.cut[b + 1])
            fail("%s: 'line_first' does not rise", store->model->name);
    return rounds;
}
