#include "transport/countercurrent.h"

#include "base/memory.h"
#include "base/stopwatch.h"
#include "transport/gravity.h"
#include "transport/normalised.h"
#include "transport/upwind.h"

#include <stdlib.h>
#include <string.h>

static void settle(const State *state, double length, Moment *moment, const double *before,
                   Parts *parts)
{
    size_t bytes = state->domain.size * sizeof(double);
    View view = view_create(state, moment->saturation, moment->capacity, parts);
    if (view.base)
        memcpy(moment->saturation, view.state.saturation, bytes);
    gravity_step(&view.state, length, moment->saturation, &view.state.parts);
    if (view.base && parts->share)
        memcpy(parts->range, view.state.parts.range, 2 * bytes);
    view_restore_parts(&view, parts);
    view_restore(&view, moment->saturation, before, moment->capacity);
    view_free(&view);
}

void counterflow_step(const State *state, const double *pressure, double length, Moment *moment,
                      Parts *parts, double *rate)
{
    if (length == 0 || !model_has_counterflow(&state->model))
        return;
    const char *phase = stopwatch_switch("gravity");
    double *before = duplicate(moment->saturation, state->domain.size, sizeof *before);
    if (state_is_plain(state))
        settle(state, length, moment, before, parts);
    else
        upwind_advance(
            &(Upwind){.state = state, .pressure = pressure, .length = length, .counterflow = true},
            moment->saturation, moment->capacity, NULL);
    for (Walk w = walk_cells(&state->domain); rate && walk_next(&w);)
        rate[w.cell] += (moment->saturation[w.cell] - before[w.cell]) / length;
    free(before);
    stopwatch_switch(phase);
}
