#include "stepping/streamlines.h"

#include "base/memory.h"
#include "base/stopwatch.h"
#include "lines/trace.h"
#include "pressure/solve.h"
#include "stepping/estimate.h"
#include "transport/counterflow.h"

#include <stdlib.h>

static Solution solve(const State *state, const Medium *medium, Wells *wells)
{
    stopwatch_act_as("sf-pressure");
    Scheme scheme = scheme_create(state, medium, model_order(&state->model));
    *wells = wells_create(state, scheme.basis.order);
    Solution solution = pressure_solve(&scheme, wells);
    scheme_free(&scheme);
    return solution;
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
    Solution solution = solve(state, &medium, &attempt.wells);
    attempt.pressure = solution.pressure;
    if (!estimate)
        multigrid_free(solution.levels);

    stopwatch_act_as("sf-trace");
    Flow flow = flow_create(state, solution.velocity.flux, attempt.wells.completion_rate,
                            attempt.pressure.modes);
    attempt.step = advect(&flow, time);
    double *expected = wells_expected_shares(&attempt.wells, &state->model);
    attempt.step.oil_factor = wells_oil_factors(&state->model, expected, &attempt.step.end);
    free(expected);

    stopwatch_act_as("sf-gravity");
    double *reached = attempt.step.end.saturation;
    double *advected = duplicate(reached, state->domain.size, sizeof *reached);
    counterflow_step(state, flow.pressure, time - state->model.time, &attempt.step.end,
                     &attempt.step.parts, attempt.step.saturation_rate);

    if (estimate) {
        stopwatch_act_as("sf-judge");
        domain_exchange(&state->domain, reached, 1);
        Solved solved = {state,          &medium, flow_whole(&flow)->flux,
                         &attempt.wells, true,    solution.levels};
        attempt.estimate =
            estimate_step(&solved, flow_whole(&flow), advected, reached, attempt.step.end.moved);
    }
    stopwatch_act_as(NULL);
    free(advected);
    flow_free(&flow);
    medium_free(&medium);
    return attempt;
}
