/* The flow that each line carries. */
/* A line's stream tube has the volume rate x time of flight in each cell, and the tubes should fill
 * the pores. Each sweep multiplies a line's rate by the geometric mean, along the line, of the pore
 * volume over the tubes' volume. A cell's weight in that mean is the line's time in it over the
 * cell's mean residence time, so a cell that the line only grazes hardly counts.
 *
 * The logarithms are summed as integers, and each cell adds up its lines in the order of their
 * keys, so no rate depends on the ranks. */
#include "trace/trace.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

/* Each weighted logarithm loses these low bits, so that their sum over the longest line fits in
 * 64. */
enum { DROPPED_BITS = 13 };

/* Weights and logarithms are whole numbers of these units. */
static const float WEIGHT_UNITS = 4000, LOG_UNITS = 0x1p24F, HEAVIEST = 16;

typedef struct {
    const Bundle *bundle;
    double *rate;     /* of each line */
    double *level;    /* its logarithm, in units of the largest throughput */
    double *last;     /* that after the sweep before */
    int64_t *weights; /* the sum of its segments' */
    uint16_t *weight; /* of each segment, piece after piece */
    Cell *cells;      /* those that count */
    int cell_count;
    double *pores, *volume; /* fields; the latter is the tubes' */
    int32_t *misfit;        /* the logarithm of the one over the other */
} Fit;

static int counted(const Piece *piece)
{
    return piece->lead ? 0 : piece->count;
}

/* Sums the pieces' numbers at their lines' homes, in a new array. */
static int64_t *sum_by_line(const Bundle *bundle, int64_t *of_pieces)
{
    int64_t *reports = bundle_report(bundle, of_pieces, sizeof *reports);
    int64_t *sum = allocate(bundle->line_count, sizeof *sum);
    for (int64_t i = 0; i < bundle->report_count; i++)
        sum[bundle->line_of[i]] += reports[i];
    free(reports);
    free(of_pieces);
    return sum;
}

static void weigh_segments(Fit *fit)
{
    const Bundle *bundle = fit->bundle;
    const Flow *flow = bundle->flow;
    float *renewal = allocate(flow->domain->size, sizeof *renewal);
    for (Walk w = walk_cells(flow->domain); walk_next(&w);) {
        double pores = fit->pores[w.cell] = flow->pore_volume[w.cell];
        if (pores > 0 && bundle_serves(bundle, w.cell)) {
            renewal[w.cell] = (float)lesser(flow->throughput[w.cell] / pores, 1e25);
            fit->cells[fit->cell_count++] = w.cell;
        }
    }
    int64_t segments = 0, *sums = allocate(bundle->piece_count, sizeof *sums);
    for (int64_t p = 0; p < bundle->piece_count; p++)
        segments += counted(&bundle->pieces[p]);
    uint16_t *weight = fit->weight = allocate_unset(segments, sizeof *weight);
    for (int64_t p = 0; p < bundle->piece_count; p++) {
        const Piece piece = bundle->pieces[p];
        int64_t sum = 0;
        for (int i = 0; i < counted(&piece); i++) {
            float own = piece.time_of_flight[i] * renewal[piece.cell[i]];
            sum += *weight++ = (uint16_t)(WEIGHT_UNITS * (own < HEAVIEST ? own : HEAVIEST) + 0.5F);
        }
        sums[p] = sum;
    }
    fit->weights = sum_by_line(bundle, sums);
    free(renewal);
}

static void measure_tubes(const Fit *fit)
{
    const Bundle *bundle = fit->bundle;
    double *piece_rate = bundle_announce(bundle, fit->rate, sizeof *fit->rate);
    for (int64_t p = 0; p < bundle->piece_count; p++) {
        const Piece piece = bundle->pieces[p];
        double own = piece_rate[p];
        for (int i = 0; i < counted(&piece); i++)
            fit->volume[piece.cell[i]] += own * piece.time_of_flight[i];
    }
    free(piece_rate);
    for (const Cell *c = fit->cells; c < fit->cells + fit->cell_count; c++) {
        double ratio = fit->volume[*c] > 0 ? fit->pores[*c] / fit->volume[*c] : 1;
        fit->misfit[*c] = (int32_t)(LOG_UNITS * logf((float)clamp(ratio, 1e-37, 1e37)));
        fit->volume[*c] = 0;
    }
}

VECTORISED static int64_t weighted_misfit(const Cell *cell, const uint16_t *weight, int count,
                                          const int32_t *misfit)
{
    int64_t misfit_sum = 0;
    for (int i = 0; i < count; i++)
        misfit_sum += (int64_t)weight[i] * misfit[cell[i]] >> DROPPED_BITS;
    return misfit_sum;
}

static void sweep_cells(const Fit *fit)
{
    const Bundle *bundle = fit->bundle;
    measure_tubes(fit);
    int64_t *misfit_sums = allocate(bundle->piece_count, sizeof *misfit_sums);
    const uint16_t *weight = fit->weight;
    for (int64_t p = 0; p < bundle->piece_count; p++) {
        const Piece *piece = &bundle->pieces[p];
        misfit_sums[p] = weighted_misfit(piece->cell, weight, counted(piece), fit->misfit);
        weight += counted(piece);
    }
    misfit_sums = sum_by_line(bundle, misfit_sums);
    for (int64_t i = 0; i < bundle->line_count; i++)
        if (fit->weights[i] > 0)
            fit->level[i] += (double)misfit_sums[i] * ((1 << DROPPED_BITS) / LOG_UNITS) /
                             (double)fit->weights[i];
    free(misfit_sums);
}

/* A sweep corrects a cell's misfit only by that cell's weight in the line, which is slow. So each
 * sweep starts from an extrapolation of the last two (Nesterov's acceleration). */
static void extrapolate(const Fit *fit, int sweep)
{
    double share = sweep < 2 ? 0 : (sweep - 1.0) / (sweep + 1);
    for (int64_t i = 0; i < fit->bundle->line_count; i++) {
        double level = fit->level[i];
        fit->level[i] += share * (level - fit->last[i]);
        fit->last[i] = level;
    }
}

static void set_rates(const Fit *fit)
{
    const Bundle *bundle = fit->bundle;
    for (int64_t i = 0; i < bundle->line_count; i++)
        if (fit->rate[i] > 0)
            fit->rate[i] = bundle->flow->largest * exp(fit->level[i]);
}

void rates_fit_cells(Bundle *bundle)
{
    const Domain *domain = bundle->flow->domain;
    Fit fit = {.bundle = bundle,
               .rate = allocate(bundle->line_count, sizeof(double)),
               .level = allocate(bundle->line_count, sizeof(double)),
               .last = allocate(bundle->line_count, sizeof(double)),
               .cells = allocate(domain->cells, sizeof(Cell)),
               .pores = domain_fields(domain, 1),
               .volume = domain_fields(domain, 1),
               .misfit = allocate(domain->size, sizeof(int32_t))};
    weigh_segments(&fit);
    for (int64_t i = 0; i < bundle->line_count; i++)
        fit.rate[i] = line_is_whole(bundle->lines[i].end) && !bundle->lines[i].guided
                          ? bundle->flow->largest
                          : 0;
    int sweeps = (int)bundle->flow->model->method.sweeps;
    for (int sweep = 0; sweep < sweeps; sweep++) {
        extrapolate(&fit, sweep);
        set_rates(&fit);
        sweep_cells(&fit);
    }
    set_rates(&fit);
    for (int64_t i = 0; i < bundle->line_count; i++)
        bundle->lines[i].rate = fit.rate[i];
    void *arrays[] = {fit.rate,  fit.level, fit.last,   fit.weights, fit.weight,
                      fit.cells, fit.pores, fit.volume, fit.misfit};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
}
