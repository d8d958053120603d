/* Each sweep multiplies a line's rate by the geometric mean, along the line, of what the cells pass
 * over what the lines now carry through them. The logarithms are summed as integers, and each
 * cell adds up its lines in the order of their keys, so no rate depends on the ranks. */
#include "lines/rates.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A terminal has few lines, which cannot always carry just its rate, so the cells have the last
 * word. */
enum { SWEEPS = 6, TERMINAL_SWEEPS = 4 };

static const double LOG_UNIT = 0x1p-22;

static int32_t log_ratio(double wanted, double carried)
{
    return carried > 0 ? (int32_t)(clamp(log(wanted / carried), -500, 500) / LOG_UNIT) : 0;
}

/* Sums each piece's logarithms at its line's home, and scales the rates by their mean, or by their
 * sum if `mean` is false. */
static void scale_rates(const Bundle *bundle, const int64_t *of_pieces, bool mean, double *rate)
{
    int64_t *reports = bundle_report(bundle, of_pieces, sizeof *reports);
    int64_t *sum = allocate(bundle->line_count, sizeof *sum);
    for (int64_t i = 0; i < bundle->report_count; i++)
        sum[bundle->line_of[i]] += reports[i];
    for (int64_t i = 0; i < bundle->line_count; i++) {
        const Line *line = &bundle->lines[i];
        int count = mean ? line->backward + line->forward - line->lead : 1;
        rate[i] *= exp(LOG_UNIT * (double)sum[i] / count);
    }
    free(sum);
    free(reports);
}

static void sweep_cells(const Bundle *bundle, double *rate, double *carried, int32_t *shortfall)
{
    const Domain *domain = bundle->flow->domain;
    double *piece_rate = bundle_announce(bundle, rate, sizeof *rate);
    memset(carried, 0, domain->size * sizeof *carried);
    for (int64_t p = 0; p < bundle->piece_count; p++) {
        const Piece piece = bundle->pieces[p];
        double own = piece_rate[p];
        for (int i = 0; i < piece.count && !piece.lead; i++)
            carried[piece.cell[i]] += own;
    }
    free(piece_rate);
    for (Cell c = domain->first; c < domain->end; c++)
        shortfall[c] = log_ratio(bundle->flow->throughput[c], carried[c]);
    int64_t *sums = allocate(bundle->piece_count, sizeof *sums);
    for (int64_t p = 0; p < bundle->piece_count; p++) {
        const Piece piece = bundle->pieces[p];
        int64_t sum = 0;
        for (int i = 0; i < piece.count && !piece.lead; i++)
            sum += shortfall[piece.cell[i]];
        sums[p] = sum;
    }
    scale_rates(bundle, sums, true, rate);
    free(sums);
}

/* Makes the lines of every inlet, or of every outlet, sum to its rate. */
static void sweep_terminals(const Bundle *bundle, int end, double *rate)
{
    const Flow *flow = bundle->flow;
    double *piece_rate = bundle_announce(bundle, rate, sizeof *rate);
    double *carried = allocate(flow->terminal_count, sizeof *carried);
    int64_t *logs = allocate(bundle->piece_count, sizeof *logs);
    for (int64_t p = 0; p < bundle->piece_count; p++)
        if (bundle->pieces[p].terminal[end] >= 0)
            carried[bundle->pieces[p].terminal[end]] += piece_rate[p];
    for (int64_t p = 0; p < bundle->piece_count; p++) {
        int t = bundle->pieces[p].terminal[end];
        logs[p] = t < 0 ? 0 : log_ratio(flow->terminals[t].rate, carried[t]);
    }
    scale_rates(bundle, logs, false, rate);
    free(logs);
    free(carried);
    free(piece_rate);
}

void rates_fit_cells(Bundle *bundle)
{
    const Domain *domain = bundle->flow->domain;
    double *rate = allocate(bundle->line_count, sizeof *rate);
    double *carried = domain_fields(domain, 1);
    int32_t *shortfall = allocate(domain->size, sizeof *shortfall);
    for (int64_t i = 0; i < bundle->line_count; i++)
        rate[i] = line_is_whole(bundle->lines[i].end) && !bundle->lines[i].guided
                      ? bundle->flow->largest
                      : 0;
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        sweep_cells(bundle, rate, carried, shortfall);
        for (int end = OUTLET; end >= INLET && sweep < TERMINAL_SWEEPS; end--)
            sweep_terminals(bundle, end, rate);
    }
    for (int64_t i = 0; i < bundle->line_count; i++)
        bundle->lines[i].rate = rate[i];
    free(shortfall);
    free(carried);
    free(rate);
}
