/* The flow-capacity (F-Phi) curve of a bundle of streamtubes, the sweep efficiency and the
 * Lorenz coefficient. */
#include "diagnostics/diagnosis.h"

#include "base/numbers.h"

#include <stdlib.h>

static int by_time(const void *a, const void *b)
{
    const Streamtube *x = a, *y = b;
    return x->time != y->time ? (x->time > y->time) - (x->time < y->time)
                              : (x->rate > y->rate) - (x->rate < y->rate);
}

static void add_point(FlowCapacity *curve, double flow, double storage, double injected)
{
    int point = curve->points++;
    curve->column[CURVE_FLOW][point] = flow;
    curve->column[CURVE_STORAGE][point] = storage;
    curve->column[CURVE_INJECTED][point] = injected;
    curve->column[CURVE_SWEEP][point] = lesser(storage + (1 - flow) * injected, 1);
}

FlowCapacity flow_capacity_of(Streamtube *tubes, int64_t count)
{
    qsort(tubes, count, sizeof *tubes, by_time);
    double all_rate = 0, all_volume = 0;
    for (const Streamtube *tube = tubes; tube < tubes + count; tube++) {
        all_rate += tube->rate;
        all_volume += tube->rate * tube->time;
    }
    FlowCapacity curve = {0};
    add_point(&curve, 0, 0, 0);

    double rate = 0, volume = 0, area = 0, kept = 0;
    for (int64_t i = 0; i < count; i++) {
        double own_volume = tubes[i].rate * tubes[i].time;
        area += (rate + 0.5 * tubes[i].rate) * own_volume;
        rate += tubes[i].rate;
        volume += own_volume;
        double flow = rate / all_rate, storage = volume / all_volume;
        bool last = i + 1 == count;
        double next =
            last ? 0 : tubes[i + 1].rate * (1 / all_rate + tubes[i + 1].time / all_volume);
        if (i == 0 || last || (flow + storage + next - kept) * STEPS_PER_UNIT > 1) {
            add_point(&curve, flow, storage, tubes[i].time * all_rate / all_volume);
            kept = flow + storage;
        }
    }
    curve.lorenz = clamp(2 * area / (all_rate * all_volume) - 1, 0, 1);
    return curve;
}
