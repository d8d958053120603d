/* Restarts hold the pressure to seven digits, or a few Pa. Between thin, wide cells that is as much
 * as drives the true flow, and the rebuilt fluxes would be full of false sources and sinks.
 *
 * So the lost digits d are estimated from the cells' gains g, by (L + S) d = g. L is the Laplacian
 * of the conductances, and S a storage in proportion to the pore volume. A rough g, as rounding
 * makes it, is removed. A smooth one, as true storage is, stays. Only as much of a cell's gain
 * takes part as rounding can explain, so the fluxes change by about their own uncertainty. */
#include "eclipse/foreign/run.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* Each sweep solves the columns exactly. The damping is on the connections between them. */
enum { SWEEPS = 3 };
static const double DAMPING = 1.5;

/* True storage is taken to be at least this share of the wells' rate. */
static const double LEAST_STORED = 0.01;

typedef struct {
    double pivot, storage, right;
    double coupling; /* to the cell `under` it in its column */
    int under;       /* or 0 */
} Row;

/* S is such that the true storage moves the pressure by about its rounding. Returns that for each
 * m3 of pores, times the rounding. */
static double storage_rate(const ForeignReport *report)
{
    const Reservoir *reservoir = &report->run->reservoir;
    double net = 0, gross = 0, pores = 0;
    for (int i = 0; i < report->model.completion_count; i++) {
        net += report->completion_rate[i];
        gross += fabs(report->completion_rate[i]);
    }
    for (GlobalCell c = 0; c < reservoir->cells; c++)
        pores += reservoir->pore_volume[c];
    return greater(fabs(net), LEAST_STORED * gross) / pores;
}

/* The columns' tridiagonal matrices, factorised from the top down. */
static Row *make_rows(const ForeignReport *report, double stored)
{
    const ForeignRun *run = report->run;
    int64_t cells = run->reservoir.cells;
    Row *rows = allocate(cells, sizeof *rows);
    for (const CellLink *link = run->links; link < run->links + run->link_count; link++) {
        double conductance = report->conductance[link->place];
        bool upright = link->place == run->below[link->cell[0]];
        if (upright) {
            rows[link->cell[0]].coupling = conductance;
            rows[link->cell[0]].under = link->cell[1];
        }
        for (int end = 0; end < 2; end++) {
            rows[link->cell[end]].pivot += (upright ? 1 : DAMPING) * conductance;
            rows[link->cell[end]].right += conductance;
        }
    }
    double *gain = report_gains(report);
    for (GlobalCell c = 0; c < cells; c++) {
        Row *row = &rows[c];
        double rounding = FLT_EPSILON * greater(fabs(report->pressure[c]), 1);
        row->right = clamp(gain[c], -rounding * row->right, rounding * row->right);
        row->storage = stored * run->reservoir.pore_volume[c] / rounding;
        row->pivot += row->storage;
        if (row->under)
            rows[row->under].pivot -= row->coupling * row->coupling / row->pivot;
    }
    free(gain);
    return rows;
}

static void sweep(const ForeignReport *report, const Row *rows, double *lost, double *change)
{
    const ForeignRun *run = report->run;
    int64_t cells = run->reservoir.cells;
    for (GlobalCell c = 0; c < cells; c++)
        change[c] = rows[c].right - rows[c].storage * lost[c];
    for (const CellLink *link = run->links; link < run->links + run->link_count; link++) {
        double flux =
            report->conductance[link->place] * (lost[link->cell[0]] - lost[link->cell[1]]);
        change[link->cell[0]] -= flux;
        change[link->cell[1]] += flux;
    }
    for (GlobalCell c = 0; c < cells; c++)
        if (rows[c].under)
            change[rows[c].under] += rows[c].coupling * change[c] / rows[c].pivot;
    for (GlobalCell c = cells - 1; c >= 0; c--)
        if (rows[c].pivot > 0) {
            change[c] = (change[c] + rows[c].coupling * change[rows[c].under]) / rows[c].pivot;
            lost[c] += change[c];
        }
}

void report_undo_rounding(ForeignReport *report)
{
    const ForeignRun *run = report->run;
    double stored = storage_rate(report);
    if (!report->conductance || !report->rounded || stored == 0)
        return;
    Row *rows = make_rows(report, stored);
    double *lost = allocate(run->reservoir.cells, sizeof *lost);
    double *change = allocate(run->reservoir.cells, sizeof *change);
    for (int i = 0; i < SWEEPS; i++)
        sweep(report, rows, lost, change);
    for (const CellLink *link = run->links; link < run->links + run->link_count; link++)
        report->flux[link->place] +=
            report->conductance[link->place] * (lost[link->cell[0]] - lost[link->cell[1]]);
    free(rows);
    free(lost);
    free(change);
}
