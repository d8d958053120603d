/* A line's tube holds the volume rate x time of flight in each cell, and the tubes must fill the
 * pores. Each sweep multiplies a line's rate by the geometric mean, along the line, of the pores
 * over the tubes' volume. A cell counts in that mean by the line's time in it over the cell's own
 * mean time, so a line that only grazes it hardly minds it.
 *
 * The logarithms are summed as integers, and each cell adds up its lines in the order of their
 * keys, so no rate depends on the ranks. */
#include "lines/rates.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

enum { SWEEPS = 12, FEWER_SWEEPS = 6 };

static const float UNITS = 0x1p22F, HEAVIEST = 16;

typedef struct {
    int64_t log, weight; /* in UNITS */
} Vote;

typedef struct {
    float log;     /* of its pores over its tubes' volume */
    float renewal; /* one over its mean time of flight */
} Target;

typedef struct {
    const Bundle *bundle;
    double *rate;   /* of each line */
    double *last;   /* its rate after the sweep before */
    double *volume; /* of the tubes in each cell */
    Target *target;
} Fit;

static float log_ratio(double wanted, double given)
{
    return given > 0 ? (float)clamp(log(wanted / given), -500, 500) : 0;
}

/* Sums the pieces' votes at their lines' homes, in a new array. */
static Vote *count_votes(const Bundle *bundle, Vote *of_pieces)
{
    Vote *reports = bundle_report(bundle, of_pieces, sizeof *reports);
    Vote *sum = allocate(bundle->line_count, sizeof *sum);
    for (int64_t i = 0; i < bundle->report_count; i++) {
        sum[bundle->line_of[i]].log += reports[i].log;
        sum[bundle->line_of[i]].weight += reports[i].weight;
    }
    free(reports);
    free(of_pieces);
    return sum;
}

static void measure_tubes(const Fit *fit)
{
    const Bundle *bundle = fit->bundle;
    const State *state = bundle->flow->state;
    double *piece_rate = bundle_announce(bundle, fit->rate, sizeof *fit->rate);
    for (int64_t p = 0; p < bundle->piece_count; p++) {
        const Piece piece = bundle->pieces[p];
        double own = piece_rate[p];
        for (int i = 0; i < piece.count && !piece.lead; i++)
            fit->volume[piece.cell[i]] += own * piece.time[i];
    }
    free(piece_rate);
    for (Walk w = walk_cells(&state->domain); walk_next(&w);) {
        double pores = state_pore_volume(state, w.cell, w.at);
        double renewal = pores > 0 ? lesser(bundle->flow->throughput[w.cell] / pores, 1e25) : 0;
        fit->target[w.cell] = (Target){log_ratio(pores, fit->volume[w.cell]), (float)renewal};
        fit->volume[w.cell] = 0;
    }
}

static void sweep_cells(const Fit *fit)
{
    const Bundle *bundle = fit->bundle;
    measure_tubes(fit);
    Vote *votes = allocate(bundle->piece_count, sizeof *votes);
    for (int64_t p = 0; p < bundle->piece_count; p++) {
        const Piece piece = bundle->pieces[p];
        Vote vote = {0};
        for (int i = 0; i < piece.count && !piece.lead; i++) {
            Target target = fit->target[piece.cell[i]];
            float weight = piece.time[i] * target.renewal;
            weight = UNITS * (weight < HEAVIEST ? weight : HEAVIEST);
            vote.log += (int64_t)(weight * target.log);
            vote.weight += (int64_t)weight;
        }
        votes[p] = vote;
    }
    votes = count_votes(bundle, votes);
    for (int64_t i = 0; i < bundle->line_count; i++) {
        double mean = votes[i].weight > 0 ? (double)votes[i].log / (double)votes[i].weight : 0;
        fit->rate[i] *= exp(mean);
    }
    free(votes);
}

/* A sweep mends a local misfit only by its share of the line, which is slow. So each starts beyond
 * the last one's result, in the direction that this has moved (Nesterov's acceleration). */
static void run_ahead(const Fit *fit, int sweep)
{
    double share = sweep < 2 ? 0 : (sweep - 1.0) / (sweep + 1);
    for (int64_t i = 0; i < fit->bundle->line_count; i++) {
        double rate = fit->rate[i];
        if (share > 0 && rate > 0)
            fit->rate[i] *= pow(rate / fit->last[i], share);
        fit->last[i] = rate;
    }
}

void rates_fit_cells(Bundle *bundle)
{
    const Domain *domain = bundle->flow->domain;
    Fit fit = {.bundle = bundle,
               .rate = allocate(bundle->line_count, sizeof(double)),
               .last = allocate(bundle->line_count, sizeof(double)),
               .volume = domain_fields(domain, 1),
               .target = allocate(domain->size, sizeof(Target))};
    for (int64_t i = 0; i < bundle->line_count; i++)
        fit.rate[i] = line_is_whole(bundle->lines[i].end) && !bundle->lines[i].guided
                          ? bundle->flow->largest
                          : 0;
    int sweeps = grid_is_large(domain->grid) ? FEWER_SWEEPS : SWEEPS;
    for (int sweep = 0; sweep < sweeps; sweep++) {
        run_ahead(&fit, sweep);
        sweep_cells(&fit);
    }
    for (int64_t i = 0; i < bundle->line_count; i++)
        bundle->lines[i].rate = fit.rate[i];
    free(fit.target);
    free(fit.volume);
    free(fit.last);
    free(fit.rate);
}
