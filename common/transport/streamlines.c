#include "transport/streamlines.h"

#include "base/stopwatch.h"
#include "base/team.h"
#include "fronts/flux_functions.h"
#include "state/cell_props.h"
#include "trace/trace.h"

/* The speed of the fastest wave, over that of the fluid. With rock types it is estimated, with a
 * margin, as inversely proportional to the mobile range. */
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

Bundle streamlines_for_step(const State *state, const Flow *flow, double step, bool step_only)
{
    const char *phase = stopwatch_switch("tracing");
    const Model *model = &state->model;
    TraceOptions options = {.waves = fastest_wave(state) * step,
                            .circulates = model_has_countercurrent(model)};
    bool skips = step_only && model->method.active_region == 1 && model->tracer_count == 0;
    Bundle bundle =
        model->method.transport == TRANSPORT_PAPER
            ? trace_from_every_cell(flow, options, paper_reach(model, step))
            : trace_whole_lines(flow, options,
                                skips ? active_region_find(state, flow, options.waves) : NULL);
    stopwatch_switch(phase);
    return bundle;
}
