/* The transport of Vidotto et al.: fronts are tracked along a short line through every cell centre,
 * and averaged back with the times of flight as weights. Nothing makes that conserve water.
 *
 * Upstream of its seed a line depends on data that it does not reach, so that part is averaged back
 * only if the line starts at an inlet or is closed. */
#include "transport/advection.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/stopwatch.h"
#include "base/team.h"
#include "fronts/flux_functions.h"
#include "fronts/front_tracking.h"
#include "transport/batch.h"

#include <stdlib.h>
#include <string.h>

/* Per cell, what is to be averaged and its weight: the change of saturation, and the water
 * fraction of the lines that leave the rock there. */
enum { CHANGE, CHANGE_WEIGHT, FRACTION, FRACTION_WEIGHT, SUMS };

static void track_line(const Advection *advection, double length, Fronts *fronts,
                       const Batch *batch, int64_t i, double (*sums)[SUMS])
{
    const Lines *lines = &batch->lines;
    int64_t first = lines->first[i];
    int inlet = lines->inlet[i];
    Tube tube = {.kind = inlet == END_CLOSED ? TUBE_RING : TUBE_OPEN,
                 .count = narrow(lines->first[i + 1] - first, "segments on a line"),
                 .width = batch->width,
                 .saturation = batch->saturation + first,
                 .inlet =
                     inlet >= 0 ? advection->inlet[inlet].saturation : batch->saturation[first]};
    for (int s = 0; s < tube.count; s++)
        batch->width[s] = lines->time_of_flight[first + s];
    fronts_start(fronts, &tube, length);
    fronts_advance(fronts, length);
    sums += first;
    memset(sums, 0, (size_t)tube.count * sizeof *sums);
    fronts_gain(fronts, batch->gain);
    int determined = inlet >= 0 || inlet == END_CLOSED ? 0 : lines->seed[i];
    for (int s = determined; s < tube.count; s++) {
        sums[s][CHANGE] = batch->gain[s];
        sums[s][CHANGE_WEIGHT] = batch->width[s];
    }
    if (lines->outlet[i] >= 0) {
        sums[tube.count - 1][FRACTION] = fronts_outflow(fronts) / length;
        sums[tube.count - 1][FRACTION_WEIGHT] = 1;
    }
}

static void map_back(Advection *advection, int snapshot, double (*sums)[SUMS])
{
    const State *state = advection->state;
    const Flow *flow = advection->flow;
    double *saturation = advection->snapshots[snapshot].saturation,
           length = advection_elapsed(advection, snapshot);
    Phases *produced = advection_produced(advection, snapshot);
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        if (sums[w.cell][CHANGE_WEIGHT] > 0)
            saturation[w.cell] = clamp(state->saturation[w.cell] +
                                           sums[w.cell][CHANGE] / sums[w.cell][CHANGE_WEIGHT],
                                       0, 1);
    for (const SourceTerm *t = flow->terms; t < flow->terms + flow->term_count; t++) {
        if (t->end != OUTLET)
            continue;
        const double *sum = sums[t->cell];
        double middle = 0.5 * (state->saturation[t->cell] + saturation[t->cell]);
        double fraction = sum[FRACTION_WEIGHT] > 0 ? sum[FRACTION] / sum[FRACTION_WEIGHT]
                                                   : flux_at(advection->classes.flux, middle).value;
        produced[t->account][WATER] += t->rate * length * fraction;
        produced[t->account][OIL] += t->rate * length * (1 - fraction);
    }
    team_sum(*produced, (int64_t)model_accounts(&state->model) * PHASES);
}

static void advect_until(Advection *advection, int snapshot, const Rounds *rounds)
{
    const State *state = advection->state;
    Batch batch = {.scatter.domain = &state->domain};
    Fronts *fronts = fronts_create(advection->classes.flux);
    double(*of_cells)[SUMS] = allocate(state->domain.size, sizeof *of_cells);
    double(*of_segments)[SUMS] = NULL;
    int64_t allocated = 0;
    for (int64_t round = 0; round < rounds->count; round++) {
        batch_load(&batch, advection->store, rounds, round);
        scatter_fetch(&batch.scatter, state->saturation, 1, batch.saturation);
        of_segments =
            reserve(of_segments, &allocated, lines_segments(&batch.lines), sizeof *of_segments);
        for (int64_t i = 0; i < batch.lines.count; i++)
            track_line(advection, advection_elapsed(advection, snapshot), fronts, &batch, i,
                       of_segments);
        scatter_add(&batch.scatter, *of_segments, SUMS, *of_cells);
    }
    map_back(advection, snapshot, of_cells);
    free(of_segments);
    free(of_cells);
    fronts_free(fronts);
    batch_free(&batch);
}

void advect_as_in_paper(Advection *advection)
{
    const Model *model = &advection->state->model;
    const char *phase = stopwatch_switch("fronts");
    Rounds rounds = rounds_by_length(advection->store);
    if (advection->store->reach < (1 - 1e-6) * paper_reach(model, advection->length))
        fail("%s: the lines are too short for a step of %g s; give sf-trace the same --step",
             model->name, advection->length);
    for (int snapshot = 0; snapshot < advection->count; snapshot++)
        advect_until(advection, snapshot, &rounds);
    free(rounds.cut);
    stopwatch_switch(phase);
}
