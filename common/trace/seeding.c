/* Where lines start. They are seeded in two ways.
 *
 * The first seeds are spread evenly over the flow of each source and sink. Such lines stay evenly
 * spaced in the flow all along, and so leave far less noise than as many random ones.
 *
 * The others fill the gaps: a cell that too few lines have crossed seeds the missing ones. The
 * cells do so in rounds, in a pseudo-random order, so that the lines of one round cover most cells
 * of the next. Slow cells come earlier, since their lines cross the fast cells anyway. */
#include "trace/trace.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/tally.h"
#include "base/team.h"

#include <math.h>
#include <stdlib.h>

/* Each round has about GROWTH times as many turns as the one before. A slow cell goes up to
 * HEAD_START rounds earlier than its hash alone would have it. */
static const double GROWTH = 1.5;
enum { HEAD_START = 30, ROUNDS = 84 };

/* Lines from the sources and sinks get no more segments in all than if each were this many times as
 * long as the method's long line. */
static const double LONGEST_SEEDED = 2;

/* A step may have all of the method's seeds if it moves this share of the pore volume. */
static const double FULL_STEP = 0.03;

typedef struct {
    short *wanted;         /* for each cell, the lines that have yet to cross it */
    bool *served;          /* for each source term */
    int64_t pieces, lines; /* of the bundle that have been counted */
} Cover;

/* The sorted keys of every rank's new lines that can carry no fluid. There are seldom any. */
static LineKey *find_broken(const Cover *cover, const Bundle *bundle, int64_t *count)
{
    LineKey *own = allocate(bundle->line_count - cover->lines, sizeof *own);
    *count = 0;
    for (int64_t i = cover->lines; i < bundle->line_count; i++)
        if (!line_is_whole(bundle->lines[i].end))
            own[(*count)++] = bundle->lines[i].key;
    LineKey *all = team_gather(own, count, sizeof *own);
    qsort(all, (size_t)*count, sizeof *all, compare_line_keys);
    free(own);
    return all;
}

static void run_round(Tracker *tracker, const Bundle *bundle, Cover *cover)
{
    tracker_run(tracker);
    int64_t count;
    LineKey *broken = find_broken(cover, bundle, &count);
    for (int64_t p = cover->pieces; p < bundle->piece_count; p++) {
        const Piece *piece = &bundle->pieces[p];
        if (piece->lead ||
            bsearch(&piece->key, broken, (size_t)count, sizeof *broken, compare_line_keys))
            continue;
        int inside[2] = {0}; /* a line does not cross the cell of a well that it ends at */
        for (int end = INLET; end <= OUTLET; end++)
            if (piece->term[end] >= 0) {
                cover->served[piece->term[end]] = true;
                inside[end] = bundle->flow->terms[piece->term[end]].face == NO_FACE;
            }
        for (int i = inside[INLET]; i < piece->count - inside[OUTLET]; i++)
            if (cover->wanted[piece->cell[i]] > 0)
                cover->wanted[piece->cell[i]]--;
    }
    free(broken);
    cover->pieces = bundle->piece_count;
    cover->lines = bundle->line_count;
}

/* Whether fluid enters the cell by one subface and leaves by another. */
static bool is_passed(const Flow *flow, const Walk *w)
{
    double in = 0, out = 0;
    Subface room[FACES];
    int count;
    const Subface *subfaces = flow_subfaces(flow, w->cell, room, &count);
    for (int i = 0; i < count; i++) {
        in = greater(in, -subfaces[i].outflow);
        out = greater(out, subfaces[i].outflow);
    }
    return lesser(in, out) > flow_negligible(flow, w->cell);
}

/* Each cell's round, from 1, or 0 for a cell that needs no line. */
static unsigned char *deal_turns(const Bundle *bundle)
{
    const Flow *flow = bundle->flow;
    const Domain *domain = flow->domain;
    unsigned char *turn = allocate(domain->size, 1);
    for (Walk w = walk_cells(domain); walk_next(&w);)
        if (bundle_serves(bundle, w.cell) && is_passed(flow, &w)) {
            double draw = hash_fraction((uint64_t)domain_active_index(domain, w.at));
            double speed =
                greater(flow->throughput[w.cell] / flow->largest, pow(GROWTH, -HEAD_START));
            turn[w.cell] =
                (unsigned char)greater(1, ROUNDS - floor(-log(draw * speed) / log(GROWTH)));
        }
    return turn;
}

/* Symmetric cases give counts such as exactly a half, which rounding must not decide. So counts are
 * rounded up from this odd fraction. */
static const double OFF_SYMMETRY = 0.37;

/* Collective. The sum of a field that is nowhere negative; the same on any number of ranks. */
static double sum_of(const Domain *domain, const double *field)
{
    double largest = 0;
    for (Walk w = walk_cells(domain); walk_next(&w);)
        largest = greater(largest, field[w.cell]);
    largest = team_largest(largest);
    Tally sum = {0};
    for (Walk w = walk_cells(domain); largest > 0 && walk_next(&w);)
        tally_add(&sum, field[w.cell] / largest);
    team_sum_counts(sum.digit, TALLY_DIGITS);
    return tally_value(&sum) * largest;
}

/* The shares of the method's seeds that a step gets. */
typedef struct {
    /* The mean number of cells on a line from an inlet is the sum of the cells' throughputs over
     * the inflow. Where the fluid mostly circulates that is very large, and fewer lines are seeded.
     */
    double by_length;

    /* The noise that a step leaves in the totals grows with the volume that it moves. For the least
     * noise at a given cost, the seeds go with the power 2/3 of that. */
    double by_volume;
} Thinning;

static Thinning thinning_of(const Flow *flow)
{
    double inflow = 0;
    for (int account = 0; account < model_accounts(flow->model); account++)
        inflow += flow->total[account][INLET];
    double throughput = sum_of(flow->domain, flow->throughput);
    double affordable = LONGEST_SEEDED * inflow * flow->model->method.long_line;
    double moved = inflow * flow->step / sum_of(flow->domain, flow->pore_volume);
    return (Thinning){throughput > affordable ? affordable / throughput : 1,
                      lesser(pow(moved / FULL_STEP, 2.0 / 3), 1)};
}

/* The noise at a perforation falls with its own lines, however weak it is. So a source term with
 * the whole rate of the strongest well would get the method's number, and any other gets fewer only
 * by the square root of its rate. Returns the rate that each of the former's lines would have. */
static double seed_source_terms(Tracker *tracker, const Flow *flow, int end, Thinning thinning)
{
    const Method *method = &flow->model->method;
    double strongest = 0;
    for (int account = 0; account < model_accounts(flow->model); account++)
        strongest = greater(strongest, flow->total[account][end]);
    if (strongest == 0)
        return 0;
    Tally roots = {0};
    for (const SourceTerm *t = flow->terms; t < flow->terms + flow->term_count; t++)
        tally_add(&roots, t->end == end ? sqrt(t->rate / strongest) : 0);
    team_sum_counts(roots.digit, TALLY_DIGITS);
    double most = method->most_seeds / tally_value(&roots);
    double seeds =
        clamp(thinning.by_volume * most, method->least_seeds, lesser(most, method->well_seeds));
    for (int t = 0; t < flow->term_count; t++) {
        double even = thinning.by_length * seeds * sqrt(flow->terms[t].rate / strongest);
        int count = (int)ceil(lesser(even, MOST_SEEDS - 1) - OFF_SYMMETRY);
        for (int k = 0; flow->terms[t].end == end && k < count; k++)
            tracker_seed_source_term(tracker, t, k, count);
    }
    return seeds > 0 ? strongest / seeds : 0;
}

/* Fluid that circulates passes no source, so a cell also wants lines by its flow: half as many as
 * the strongest source or sink alone would send through it. */
static short *lines_wanted(const Flow *flow, double line_rate)
{
    const Method *method = &flow->model->method;
    short *wanted = allocate(flow->domain->size, sizeof *wanted);
    for (Walk w = walk_cells(flow->domain); walk_next(&w);) {
        double by_flow = line_rate > 0 ? 0.5 * flow->throughput[w.cell] / line_rate : INFINITY;
        wanted[w.cell] = (short)greater(method->lines, lesser(by_flow, method->ring_lines));
    }
    for (const SourceTerm *t = flow->terms; t < flow->terms + flow->term_count; t++)
        wanted[t->cell] = (short)method->lines; /* its own lines do not count as crossing it */
    return wanted;
}

/* The cells that still want lines soon grow few, and a round without any is passed over. */
static void fill_gaps(Tracker *tracker, const Bundle *bundle, Cover *cover,
                      const unsigned char *turn)
{
    const Domain *domain = bundle->flow->domain;
    Cell *waiting = allocate(domain->cells, sizeof *waiting);
    int count = 0;
    for (Walk w = walk_cells(domain); walk_next(&w);)
        if (turn[w.cell] > 0)
            waiting[count++] = w.cell;
    for (double round = 0;;) {
        double next = INFINITY;
        int kept = 0;
        for (int i = 0; i < count; i++)
            if (turn[waiting[i]] > round && cover->wanted[waiting[i]] > 0) {
                next = lesser(next, turn[waiting[i]]);
                waiting[kept++] = waiting[i];
            }
        count = kept;
        team_min(&next, 1);
        if (isinf(round = next))
            break;
        for (int i = 0; i < count; i++)
            for (int k = 0; turn[waiting[i]] == round && k < cover->wanted[waiting[i]]; k++)
                tracker_seed_cell(tracker, waiting[i], k);
        run_round(tracker, bundle, cover);
    }
    free(waiting);
}

void seed_until_covered(Tracker *tracker, const Bundle *bundle)
{
    const Flow *flow = bundle->flow;
    Thinning thinning = thinning_of(flow);
    double line_rate = 0;
    for (int end = INLET; end <= OUTLET; end++)
        line_rate = greater(line_rate, seed_source_terms(tracker, flow, end, thinning));
    Cover cover = {.wanted = lines_wanted(flow, line_rate),
                   .served = allocate(flow->term_count, sizeof(bool))};
    unsigned char *turn = deal_turns(bundle);
    run_round(tracker, bundle, &cover);
    for (int end = INLET; end <= OUTLET; end++) {
        for (int t = 0; t < flow->term_count; t++)
            if (flow->terms[t].end == end && !cover.served[t])
                tracker_seed_source_term(tracker, t, MOST_SEEDS, 1);
        run_round(tracker, bundle, &cover);
    }
    fill_gaps(tracker, bundle, &cover, turn);
    free(turn);
    free(cover.wanted);
    free(cover.served);
}

void seed_every_cell(Tracker *tracker, const Flow *flow)
{
    for (Walk w = walk_cells(flow->domain); walk_next(&w);)
        if (flow->throughput[w.cell] > flow_negligible(flow, w.cell))
            tracker_seed_cell(tracker, w.cell, AT_CENTRE);
    tracker_run(tracker);
}
