#include "transport/streamlines.h"

#include "base/memory.h"
#include "base/stopwatch.h"
#include "base/team.h"
#include "fronts/flux_functions.h"
#include "state/cell_props.h"
#include "trace/trace.h"

#include <stdlib.h>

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

static void subcell_mobilities(const State *state, const FluxFunction *resistance, Cell cell,
                               double *mobility)
{
    Curves curves = curves_of(state, cell);
    for (int p = 0; p < state->subcells.subgrid.count; p++) {
        double saturation = subcells_saturation(&state->subcells, &state->domain, cell, p);
        Dual phase[PHASES];
        if (curves.type)
            curves_mobility(&curves, saturation, phase);
        mobility[p] = curves.type ? phase[WATER].value + phase[OIL].value
                                  : 1 / flux_at(resistance, saturation).value;
    }
}

/* A new array with the layout of a field, or null if the state has no subcells. */
static Borders *borders_of(const State *state)
{
    const Subcells *subcells = &state->subcells;
    if (!subcells->percent)
        return NULL;
    FluxFunction resistance = resistance_curve(&state->model.fluid);
    Borders *borders = allocate(state->domain.size, sizeof *borders);
    for (Walk w = walk_cells(&state->domain); walk_next(&w);) {
        double mobility[MOST_SUBCELLS];
        bool uniform = subcells_are_uniform(subcells, &state->domain, w.cell);
        if (!uniform)
            subcell_mobilities(state, &resistance, w.cell, mobility);
        borders_set(borders[w.cell], &subcells->subgrid, uniform ? NULL : mobility);
    }
    return borders;
}

Bundle streamlines_for_step(const State *state, const Flow *flow, double step, bool step_only)
{
    const char *phase = stopwatch_switch("tracing");
    const Model *model = &state->model;
    TraceOptions options = {.waves = fastest_wave(state) * step,
                            .circulates = model_has_countercurrent(model),
                            .borders = borders_of(state)};
    bool skips = step_only && model->method.active_region == 1 && model->tracer_count == 0;
    Bundle bundle =
        model->method.transport == TRANSPORT_PAPER
            ? trace_from_every_cell(flow, options, paper_reach(model, step))
            : trace_whole_lines(flow, options,
                                skips ? active_region_find(state, flow, options.waves) : NULL);
    free(options.borders);
    stopwatch_switch(phase);
    return bundle;
}
