/* A line's tube holds the volume rate x time of flight in each cell, and the tubes must fill the
 * pores. Each sweep multiplies a line's rate by the geometric mean, along the line, of the pores over
 * the tubes' volume. A cell counts in that mean by the line's time in it over the cell's own mean
 * time, so a line that only grazes it hardly minds it.
 *
 * The logarithms are summed as integers, and each cell adds up its lines in the order of their keys,
 * so no rate depends on the ranks. */
#include "lines/rates.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static double knob(const char *name, double otherwise) { return getenv(name) ? atof(getenv(name)) : otherwise; }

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
    double *change; /* the logarithm of its last factor */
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

/* A share `momentum` of the last change is repeated, since a sweep mends a local misfit only by its
 * share of the line. */
static void sweep_cells(const Fit *fit, double momentum)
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
        fit->change[i] = mean + momentum * fit->change[i];
        fit->rate[i] *= exp(fit->change[i]);
    }
    free(votes);
}

/* Makes the lines of every inlet, or of every outlet, sum to its rate. */
static void sweep_terminals(const Fit *fit, int end)
{
    const Bundle *bundle = fit->bundle;
    const Flow *flow = bundle->flow;
    double *piece_rate = bundle_announce(bundle, fit->rate, sizeof *fit->rate);
    double *carried = allocate(flow->terminal_count, sizeof *carried);
    Vote *votes = allocate(bundle->piece_count, sizeof *votes);
    for (int64_t p = 0; p < bundle->piece_count; p++)
        if (bundle->pieces[p].terminal[end] >= 0)
            carried[bundle->pieces[p].terminal[end]] += piece_rate[p];
    for (int64_t p = 0; p < bundle->piece_count; p++) {
        int t = bundle->pieces[p].terminal[end];
        votes[p].log = t < 0 ? 0 : (int64_t)(UNITS * log_ratio(flow->terminals[t].rate, carried[t]));
    }
    votes = count_votes(bundle, votes);
    for (int64_t i = 0; i < bundle->line_count; i++)
        fit->rate[i] *= exp((double)votes[i].log / UNITS);
    free(votes);
    free(carried);
    free(piece_rate);
}

/* A terminal has few lines, which cannot always carry just its rate, so the cells have the last
 * word. */
void rates_fit_cells(Bundle *bundle)
{
    const Domain *domain = bundle->flow->domain;
    Fit fit = {.bundle = bundle,
               .rate = allocate(bundle->line_count, sizeof(double)),
               .change = allocate(bundle->line_count, sizeof(double)),
               .volume = domain_fields(domain, 1),
               .target = allocate(domain->size, sizeof(Target))};
    for (int64_t i = 0; i < bundle->line_count; i++)
        fit.rate[i] = line_is_whole(bundle->lines[i].end) && !bundle->lines[i].guided
                          ? bundle->flow->largest
                          : 0;
    int sweeps = (int)knob("K_SWEEPS", grid_is_large(domain->grid) ? 6 : 12);
    for (int sweep = 0; sweep < sweeps; sweep++) {
        sweep_cells(&fit, sweep < 2 ? 0 : knob("K_MOM", 0.6));
        for (int end = OUTLET; end >= INLET && sweep < sweeps - 2; end--)
            sweep_terminals(&fit, end);
    }
    for (int64_t i = 0; i < bundle->line_count; i++)
        bundle->lines[i].rate = fit.rate[i];
    if (getenv("K_FIT")) { measure_tubes(&fit); double e = 0, n = 0, s = 0;
        for (Walk w = walk_cells(domain); walk_next(&w);) { e += fabs(fit.target[w.cell].log); n++; }
        for (int64_t p = 0; p < bundle->piece_count; p++) s += bundle->pieces[p].count;
        fprintf(stderr, "fit %.4f lines %ld segs/cell %.1f\n", e / n, bundle->line_count, s / n); }
    free(fit.target);
    free(fit.volume);
    free(fit.change);
    free(fit.rate);
}
