#include "stepping/streamlines.h"

#include "base/memory.h"
#include "base/stopwatch.h"
#include "lines/trace.h"
#include "pressure/solve.h"
#include "stepping/estimate.h"
#include "transport/counterflow.h"

#include <stdlib.h>

static Step advect(const Flow *flow, double time)
{
    Bundle bundle = trace_lines(flow, time - flow->state->model.time, true);
    LineSource source = source_from_bundle(&bundle);
    stopwatch_act_as("sf-fronttrack");
    Step step = step_take(flow, &source, time);
    source_free(&source);
    bundle_free(&bundle);
    return step;
}

Attempt streamlines_step(const State *state, Stock *stock, double time, bool estimate)
{
    Attempt attempt = {0};
    Medium medium = medium_forecast(state);
    stopwatch_act_as("sf-pressure");
    Solution solution = pressure_solve(state, &medium, stock, &attempt.wells);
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
    Moment advected = moment_copy_cells(&attempt.step.end, state);
    counterflow_step(state, flow.pressure, time - state->model.time, &attempt.step.end,
                     &attempt.step.parts, attempt.step.saturation_rate);
    step_settle_stops(&attempt.step, state, &advected);

    if (estimate) {
        stopwatch_act_as("sf-judge");
        domain_exchange(&state->domain, reached, 1);
        Solved solved = {state,           &medium, flow_whole(&flow)->flux, &attempt.wells, true,
                         solution.levels, stock};
        attempt.estimate = estimate_step(&solved, flow_whole(&flow), advected.saturation, reached,
                                         attempt.step.end.moved);
    }
    stopwatch_act_as(NULL);
    moment_free(&advected);
    flow_free(&flow);
    medium_free(&medium);
    return attempt;
}
