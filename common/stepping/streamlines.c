#include "stepping/streamlines.h"

#include "base/memory.h"
#include "base/stopwatch.h"
#include "lines/trace.h"
#include "pressure/solve.h"
#include "pressure/velocity.h"
#include "stepping/estimate.h"
#include "transport/gravity.h"

#include <stdlib.h>

static Flow solve_flow(const State *state, const Medium *medium, Attempt *attempt)
{
    stopwatch_act_as("sf-pressure");
    Scheme scheme = scheme_create(state, medium, model_order(&state->model));
    attempt->wells = wells_create(state, scheme.basis.order);
    attempt->pressure = pressure_solve(&scheme, &attempt->wells);
    stopwatch_act_as("sf-bdm");
    Velocity velocity =
        velocity_of_faces(&scheme, attempt->pressure.modes, attempt->pressure.remainder);
    scheme_free(&scheme);
    stopwatch_act_as("sf-trace");
    return flow_create(state, velocity.flux, attempt->wells.layer_rate);
}

static Step advect(const Flow *flow, double time)
{
    Bundle bundle = trace_lines(flow, time - flow->state->model.time);
    LineSource source = source_from_bundle(&bundle);
    stopwatch_act_as("sf-fronttrack");
    Step step = step_take(flow, &source, time);
    source_free(&source);
    bundle_free(&bundle);
    return step;
}

Attempt streamlines_step(const State *state, double time, bool estimate)
{
    Attempt attempt = {0};
    Medium medium = medium_forecast(state);
    Flow flow = solve_flow(state, &medium, &attempt);
    Multigrid *levels = attempt.pressure.levels;
    if (!estimate)
        multigrid_free(levels);
    attempt.step = advect(&flow, time);

    stopwatch_act_as("sf-gravity");
    double *reached = attempt.step.end.saturation;
    double *advected = duplicate(reached, state->domain.size, sizeof *reached);
    if (fluid_has_gravity(&state->model.fluid))
        gravity_step(state, time - state->model.time, reached, &attempt.step.parts, attempt.step.saturation_rate);

    if (estimate) {
        stopwatch_act_as("sf-judge");
        domain_exchange(&state->domain, reached, 1);
        Solved solved = {state, &medium, flow.flux, &attempt.wells, true, levels};
        attempt.estimate = estimate_step(&solved, &flow, advected, reached);
    }
    stopwatch_act_as(NULL);
    free(advected);
    flow_free(&flow);
    medium_free(&medium);
    return attempt;
}
