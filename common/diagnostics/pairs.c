/* Well-pair allocation: the flow from each injector to each producer, including what passes
 * through other wellbores on its way by cross-flow. */
#include "diagnostics/diagnosis.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>

/* The pore volume of a direct flow belongs to every pair whose fluid passes through it. Its rate
 * counts only where it leaves the reservoir, so that no fluid counts twice. */
static void allocate_direct_flow(const Pair *direct, const Mixture *from, const Mixture *to,
                                 int outlet, int64_t accounts, Pair *pairs)
{
    for (const Origin *in = from->origins; in < from->origins + from->count; in++) {
        Pair *row = pairs + in->account * accounts;
        row[outlet].rate += direct->rate * in->share * to->own;
        for (int p = 0; p < COMPONENTS; p++)
            row[outlet].driven[p] += direct->driven[p] * in->share * to->own;
        for (const Origin *out = to->origins; out < to->origins + to->count; out++)
            row[out->account].volume += direct->volume * in->share * out->share;
    }
}

/* Floyd and Warshall's shortest paths, which may pass only through wells with cross-flow. */
static void find_shortest_times(const Pair *direct_flows, int64_t accounts, const Mixture *inlets,
                                Pair *pairs)
{
    for (int64_t p = 0; p < accounts * accounts; p++)
        pairs[p].shortest_time =
            direct_flows[p].rate > 0 ? direct_flows[p].shortest_time : INFINITY;
    for (int64_t well = 0; well < accounts; well++)
        for (int64_t from = 0; from < accounts && inlets[well].own < 1; from++) {
            Pair *row = pairs + from * accounts, *onward = pairs + well * accounts;
            for (int64_t to = 0; to < accounts && isfinite(row[well].shortest_time); to++)
                row[to].shortest_time = lesser(row[to].shortest_time,
                                               row[well].shortest_time + onward[to].shortest_time);
        }
}

Pair *pairs_of(const Pair *direct_flows, int64_t accounts, Mixture *const mixtures[LINE_ENDS])
{
    Pair *pairs = allocate(accounts * accounts, sizeof *pairs);
    for (int inlet = 0; inlet < accounts; inlet++)
        for (int outlet = 0; outlet < accounts; outlet++)
            if (direct_flows[inlet * accounts + outlet].rate > 0)
                allocate_direct_flow(&direct_flows[inlet * accounts + outlet],
                                     &mixtures[INLET][inlet], &mixtures[OUTLET][outlet], outlet,
                                     accounts, pairs);
    find_shortest_times(direct_flows, accounts, mixtures[INLET], pairs);
    return pairs;
}
