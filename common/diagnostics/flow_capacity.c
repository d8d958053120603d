#include "diagnostics/flow_capacity.h"

#include "base/numbers.h"

#include <stdbool.h>
#include <stdlib.h>

static int by_time(const void *a, const void *b)
{
    const Conduit *x = a, *y = b;
    return x->time != y->time ? (x->time > y->time) - (x->time < y->time)
                              : (x->rate > y->rate) - (x->rate < y->rate);
}

static void add_point(FlowCapacity *capacity, double flow, double storage, double injected)
{
    int point = capacity->points++;
    capacity->column[CURVE_FLOW][point] = flow;
    capacity->column[CURVE_STORAGE][point] = storage;
    capacity->column[CURVE_INJECTED][point] = injected;
    capacity->column[CURVE_SWEEP][point] = lesser(storage + (1 - flow) * injected, 1);
}

FlowCapacity flow_capacity_of(Conduit *conduits, int64_t count)
{
    qsort(conduits, count, sizeof *conduits, by_time);
    double all_rate = 0, all_volume = 0;
    for (const Conduit *conduit = conduits; conduit < conduits + count; conduit++) {
        all_rate += conduit->rate;
        all_volume += conduit->rate * conduit->time;
    }
    FlowCapacity capacity = {0};
    add_point(&capacity, 0, 0, 0);

    double rate = 0, volume = 0, area = 0, kept = 0;
    for (int64_t i = 0; i < count; i++) {
        double own_volume = conduits[i].rate * conduits[i].time;
        area += (rate + 0.5 * conduits[i].rate) * own_volume;
        rate += conduits[i].rate;
        volume += own_volume;
        double flow = rate / all_rate, storage = volume / all_volume;
        bool last = i + 1 == count;
        double next =
            last ? 0 : conduits[i + 1].rate * (1 / all_rate + conduits[i + 1].time / all_volume);
        if (i == 0 || last || (flow + storage + next - kept) * STEPS_PER_UNIT > 1) {
            add_point(&capacity, flow, storage, conduits[i].time * all_rate / all_volume);
            kept = flow + storage;
        }
    }
    capacity.lorenz = clamp(2 * area / (all_rate * all_volume) - 1, 0, 1);
    return capacity;
}
