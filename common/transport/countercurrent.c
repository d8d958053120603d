#include "transport/countercurrent.h"

#include "base/memory.h"
#include "base/stopwatch.h"
#include "transport/normalised.h"
#include "transport/upwind.h"

#include <stdlib.h>
#include <string.h>

static void settle(const State *state, double length, Snapshot *snapshot, const double *before,
                   Subcells *subcells)
{
    size_t bytes = state->domain.size * sizeof(double);
    Normalised normalised =
        normalised_create(state, snapshot->saturation, snapshot->capacity, subcells);
    if (normalised.base)
        memcpy(snapshot->saturation, normalised.state.saturation, bytes);
    gravity_step(&normalised.state, length, snapshot->saturation, &normalised.state.subcells);
    if (normalised.base && subcells->percent)
        memcpy(subcells->range, normalised.state.subcells.range, 2 * bytes);
    normalised_restore_subcells(&normalised, subcells);
    normalised_restore(&normalised, snapshot->saturation, before, snapshot->capacity);
    normalised_free(&normalised);
}

void countercurrent_step(const State *state, const double *pressure, double length,
                         Snapshot *snapshot, Subcells *subcells, double *rate)
{
    if (length == 0 || !model_has_countercurrent(&state->model))
        return;
    const char *phase = stopwatch_switch("gravity");
    double *before = duplicate(snapshot->saturation, state->domain.size, sizeof *before);
    if (state_is_plain(state))
        settle(state, length, snapshot, before, subcells);
    else
        upwind_advance(
            &(Upwind){
                .state = state, .pressure = pressure, .length = length, .countercurrent = true},
            snapshot->saturation, snapshot->capacity, NULL);
    for (Walk w = walk_cells(&state->domain); rate && walk_next(&w);)
        rate[w.cell] += (snapshot->saturation[w.cell] - before[w.cell]) / length;
    free(before);
    stopwatch_switch(phase);
}
