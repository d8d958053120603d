#include "trace/trace.h"

#include "base/numbers.h"
#include "base/stopwatch.h"
#include "base/team.h"
#include "fronts/flux_functions.h"
#include "state/cell_props.h"
#include "trace/rates.h"
#include "trace/seeding.h"
#include "trace/well_totals.h"
#include "transport/active_region.h"

#include <math.h>

/* Over the fluid's own speed. In other rock it is taken to go as one over the mobile range, and
 * with a margin. */
static double fastest_wave(const State *state)
{
    double fastest = advective_flux(&state->model).fastest, own[2], range[2], narrowing = 1;
    if (state->model.rock_type_count == 0)
        return fastest;
    fluid_mobile_range(&state->model.fluid, own);
    for (Walk w = walk_cells(&state->domain); walk_next(&w);) {
        cell_range(state, w.cell, range);
        narrowing = greater(narrowing, (own[1] - own[0]) / (range[1] - range[0]));
    }
    return 1.5 * fastest * team_largest(narrowing);
}

static Bundle trace_whole_lines(const Flow *flow, double step, bool step_only)
{
    const char *phase = stopwatch_switch("tracing");
    Bundle bundle = {.flow = flow};
    Span span = {
        .backward = INFINITY, .forward = INFINITY, .waves = fastest_wave(flow->state) * step};
    const Model *model = &flow->state->model;
    if (step_only && model->method.skip == 1)
        bundle.active_region = active_region_find(flow, span.waves);
    Tracker *tracker = tracker_create(&bundle, span);
    seed_until_covered(tracker, &bundle);
    stopwatch_switch("rates");
    bundle_join(&bundle);
    rates_fit_cells(&bundle);
    rates_match_totals(&bundle, tracker);
    tracker_free(tracker);
    stopwatch_switch(phase);
    return bundle;
}

static Bundle trace_from_every_cell(const Flow *flow, double step)
{
    const char *phase = stopwatch_switch("tracing");
    const Model *model = &flow->state->model;

    Bundle bundle = {.flow = flow, .reach = paper_reach(model, step)};
    Span span = {.backward = bundle.reach,
                 .forward = model->method.directions == DIRECTIONS_BOTH ? bundle.reach : 0,
                 .from_centre = model->method.reach == REACH_STEP,
                 .waves = INFINITY};
    Tracker *tracker = tracker_create(&bundle, span);
    seed_every_cell(tracker, flow);
    tracker_free(tracker);
    bundle_join(&bundle);
    for (int64_t i = 0; i < bundle.line_count; i++)
        bundle.lines[i].rate = 1;
    stopwatch_switch(phase);
    return bundle;
}

Bundle trace_lines(const Flow *flow, double step, bool step_only)
{
    return flow->state->model.method.transport == TRANSPORT_PAPER
               ? trace_from_every_cell(flow, step)
               : trace_whole_lines(flow, step, step_only);
}
