/* Making the lines carry exactly what each boundary and well takes in and gives out. */
/* The lines from one account to another form a pair, and share one factor. Scaling the pairs to the
 * outflows and to the inflows in turn (Sinkhorn's iteration) converges whenever it can. */
#include "trace/trace.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/sort.h"
#include "base/tally.h"
#include "base/team.h"

#include <math.h>
#include <stdlib.h>

/* An outlet that gets less than its flow by more than this share calls for more lines. */
static const double SHORTFALL = 1e-7;

typedef struct {
    int end[2];
    Tally tally;
    double first, rate; /* in units of the largest throughput: before and after the scaling */
} Pair;

typedef struct {
    Pair *pair; /* sorted, and the same on every rank */
    int64_t count;
} Pairs;

static uint64_t ends_of(const void *pair)
{
    const int *end = ((const Pair *)pair)->end;
    return (uint64_t)(uint32_t)end[INLET] << 32 | (uint32_t)end[OUTLET];
}

static int compare_pairs(const void *first, const void *second)
{
    return (ends_of(first) > ends_of(second)) - (ends_of(first) < ends_of(second));
}

static void merge(Pairs *pairs)
{
    sort_by_keys(pairs->pair, pairs->count, sizeof(Pair), (SortKey *[]){ends_of, NULL});
    int64_t kept = 0;
    for (const Pair *pair = pairs->pair; pair < pairs->pair + pairs->count; pair++)
        if (kept == 0 || compare_pairs(&pairs->pair[kept - 1], pair) != 0)
            pairs->pair[kept++] = *pair;
        else
            for (int d = 0; d < TALLY_DIGITS; d++)
                pairs->pair[kept - 1].tally.digit[d] += pair->tally.digit[d];
    pairs->count = kept;
}

static Pair *find_pair(const Pairs *pairs, int inlet, int outlet)
{
    Pair wanted = {.end = {inlet, outlet}};
    return bsearch(&wanted, pairs->pair, (size_t)pairs->count, sizeof(Pair), compare_pairs);
}

/* A guided line starts with a trickle, which grows only if it is needed. */
static Pairs collect_pairs(Bundle *bundle)
{
    const Flow *flow = bundle->flow;
    Pairs own = {.pair = allocate(bundle->line_count, sizeof(Pair))};
    for (Line *line = bundle->lines; line < bundle->lines + bundle->line_count; line++) {
        if (line->end[INLET] < 0 || line->end[OUTLET] < 0)
            continue;
        if (line->guided)
            line->rate = 1e-6 * lesser(flow->total[line->end[INLET]][INLET],
                                       flow->total[line->end[OUTLET]][OUTLET]);
        line->rate = clamp(line->rate, 1e-18 * flow->largest, 1e5 * flow->largest);
        Pair *pair = &own.pair[own.count++];
        *pair = (Pair){.end = {line->end[INLET], line->end[OUTLET]}};
        tally_add(&pair->tally, line->rate / flow->largest);
    }
    merge(&own);
    Pairs all = {.count = own.count};
    all.pair = team_gather(own.pair, &all.count, sizeof(Pair));
    free(own.pair);
    merge(&all);
    for (Pair *pair = all.pair; pair < all.pair + all.count; pair++)
        pair->first = pair->rate = tally_value(&pair->tally);
    return all;
}

static void sum_ends(const Pairs *pairs, int end, int accounts, double *sum)
{
    for (int account = 0; account < accounts; account++)
        sum[account] = 0;
    for (const Pair *pair = pairs->pair; pair < pairs->pair + pairs->count; pair++)
        sum[pair->end[end]] += pair->rate;
}

/* Returns the largest share by which an account was off. */
static double scale_to(Pairs *pairs, const Flow *flow, int end, int accounts, double *sum)
{
    double miss = 0;
    sum_ends(pairs, end, accounts, sum);
    for (Pair *pair = pairs->pair; pair < pairs->pair + pairs->count; pair++) {
        double factor = flow->total[pair->end[end]][end] / flow->largest / sum[pair->end[end]];
        pair->rate = greater(1e-100, pair->rate * factor);
        miss = greater(miss, fabs(factor - 1));
    }
    return miss;
}

/* The inlets are scaled last, so that they are exact whatever else holds. A pair that must nearly
 * vanish does so only slowly, so the iteration is extrapolated as long as that helps. */
static void scale_pairs(Pairs *pairs, const Flow *flow, int accounts, double *sum)
{
    int64_t most = 1000 + 1000000 / (pairs->count + accounts);
    double change = 1, miss = INFINITY, run = 0, *before = sum + accounts;
    for (int64_t iteration = 0; iteration < most && change > 1e-14; iteration++) {
        for (int64_t i = 0; i < pairs->count; i++) {
            double rate = pairs->pair[i].rate;
            if (run > 0)
                pairs->pair[i].rate *= pow(rate / before[i], run / (run + 3));
            before[i] = rate;
        }
        double missed = scale_to(pairs, flow, OUTLET, accounts, sum);
        scale_to(pairs, flow, INLET, accounts, sum);
        run = missed < miss && iteration > 0 ? run + 1 : 0;
        miss = missed;
        change = iteration == 0; /* in which every rate may fall */
        for (int64_t i = 0; i < pairs->count; i++)
            change = greater(change, (pairs->pair[i].rate - before[i]) / before[i]);
    }
}

/* Marks the outlets that lack flow. If an inlet has no line at all, any outlet may be its own. */
static void find_starved(const Pairs *pairs, const Flow *flow, int accounts, double *sum,
                         bool *starved)
{
    bool stranded = false;
    double total[LINE_ENDS] = {0};
    sum_ends(pairs, INLET, accounts, sum);
    for (int account = 0; account < accounts; account++) {
        stranded = stranded || (sum[account] == 0 && flow->total[account][INLET] > 0);
        total[INLET] += flow->total[account][INLET];
        total[OUTLET] += flow->total[account][OUTLET];
    }
    double offered = lesser(total[INLET] / total[OUTLET], 1); /* the cells balance only so well */
    sum_ends(pairs, OUTLET, accounts, sum);
    for (int account = 0; account < accounts; account++) {
        double wanted = flow->total[account][OUTLET] / flow->largest;
        starved[account] =
            wanted > 0 && (stranded || sum[account] < wanted * offered * (1 - SHORTFALL));
    }
}

/* Adds lines to the starved outlets that have not had any yet. Returns whether there were such. */
static bool feed_starved(Bundle *bundle, Tracker *tracker, const Pairs *pairs, const bool *starved,
                         bool *fed)
{
    int accounts = model_accounts(bundle->flow->model);
    bool any = false, *connected = allocate(accounts, sizeof *connected);
    for (int outlet = 0; outlet < accounts; outlet++) {
        if (!starved[outlet] || fed[outlet])
            continue;
        for (int inlet = 0; inlet < accounts; inlet++)
            connected[inlet] = find_pair(pairs, inlet, outlet) != NULL;
        guide_lines_to(tracker, bundle->flow, outlet, connected);
        any = fed[outlet] = true;
    }
    free(connected);
    return any;
}

void rates_match_totals(Bundle *bundle, Tracker *tracker)
{
    const Flow *flow = bundle->flow;
    int accounts = model_accounts(flow->model);
    bool *starved = allocate(accounts, sizeof *starved), *fed = allocate(accounts, sizeof *fed);
    for (bool again = flow->largest > 0; again;) {
        Pairs pairs = collect_pairs(bundle);
        double *scratch = allocate(accounts + pairs.count, sizeof *scratch);
        scale_pairs(&pairs, flow, accounts, scratch);
        find_starved(&pairs, flow, accounts, scratch, starved);
        again = feed_starved(bundle, tracker, &pairs, starved, fed);
        if (again)
            bundle_join(bundle);
        for (Line *line = bundle->lines; line < bundle->lines + bundle->line_count && !again;
             line++) {
            const Pair *pair = find_pair(&pairs, line->end[INLET], line->end[OUTLET]);
            line->rate *= pair ? pair->rate / pair->first : 1;
        }
        free(scratch);
        free(pairs.pair);
    }
    free(fed);
    free(starved);
}
