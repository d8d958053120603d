#include "transport/countercurrent.h"

#include "base/memory.h"
#include "base/stopwatch.h"
#include "transport/normalised.h"
#include "transport/tracer_upwind.h"
#include "transport/upwind.h"

#include <stdlib.h>
#include <string.h>

static void settle(const State *state, double length, Snapshot *snapshot, const double *before,
                   Distribution *distribution)
{
    size_t bytes = state->domain.size * sizeof(double);
    WaterMoved flow = {.state = state, .length = length};
    double *water = snapshot->concentration ? water_held(state, before, snapshot->capacity) : NULL;
    if (water)
        domain_connection_values(&state->domain, flow.volume);
    Normalised normalised =
        normalised_create(state, snapshot->saturation, snapshot->capacity, distribution);
    if (normalised.base)
        memcpy(snapshot->saturation, normalised.state.saturation, bytes);
    gravity_step(&normalised.state, length, snapshot->saturation, &normalised.state.distribution,
                 flow.volume);
    if (normalised.base && distribution->range)
        memcpy(distribution->range, normalised.state.distribution.range, 2 * bytes);
    normalised_restore_distribution(&normalised, distribution);
    normalised_restore(&normalised, snapshot->saturation, before, snapshot->capacity);
    normalised_free(&normalised);
    flow.water = water;
    if (water)
        tracers_upwind(&flow, NULL, snapshot->concentration, NULL);
    connection_values_free(flow.volume);
    free(water);
}

void countercurrent_step(const State *state, const double *pressure, double length,
                         Snapshot *snapshot, Distribution *distribution, double *rate)
{
    if (length == 0 || !model_has_countercurrent(&state->model))
        return;
    const char *phase = stopwatch_switch("gravity");
    double *before = duplicate(snapshot->saturation, state->domain.size, sizeof *before);
    if (state_is_plain(state))
        settle(state, length, snapshot, before, distribution);
    else
        upwind_advance(
            &(Upwind){
                .state = state, .pressure = pressure, .length = length, .countercurrent = true},
            snapshot, NULL);
    for (Walk w = walk_cells(&state->domain); rate && walk_next(&w);)
        rate[w.cell] += (snapshot->saturation[w.cell] - before[w.cell]) / length;
    free(before);
    stopwatch_switch(phase);
}
