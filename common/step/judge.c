#include "step/judge.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/stopwatch.h"
#include "base/team.h"
#include "step/phase_limits.h"
#include "step/reports.h"

#include <math.h>
#include <stdlib.h>

/* The response is solved to this share of the flow, or of the tolerance if that is finer. */
static const double ACCURACY = 2e-3, OF_TOLERANCE = 0.02, FINEST = 1e-8;

/* A fixed step without reports within it stays just as its stages have left it. Fluxes through a
 * face of no boundary are not those of the case, so the case cannot tell how they would change. */
static bool can_respond(const Step *step)
{
    const Model *model = &step->state->model;
    const Flow *flow = flow_whole(&step->flow);
    if (!flow->model || (model->method.tolerance == 0 && model->inner_report_count == 0))
        return false;
    int64_t strays = 0;
    for (const SourceTerm *t = flow->terms; t < flow->terms + flow->term_count; t++)
        strays += t->face != NO_FACE && t->account == model_accounts(model) - 1;
    return team_total(strays) == 0;
}

static Response respond(Step *step)
{
    const State *state = step->state;
    double tolerance = state->model.method.tolerance;
    double accuracy = tolerance > 0 ? clamp(OF_TOLERANCE * tolerance, FINEST, ACCURACY) : ACCURACY;
    domain_exchange(&state->domain, step->advance.end.saturation, 1);
    return response_solve(state, &step->solution, flow_whole(&step->flow)->flux,
                          step->advance.end.saturation, &step->cache, accuracy);
}

/* Each well's share of water as the pressure had it, in a new array; null if no limit needs it. */
static double *expected_shares(const Step *step)
{
    const Model *model = &step->state->model;
    const Wells *wells = &step->solution.wells;
    if (!step->flow.model || !model_has_limits(model) || isnan(wells->yield[0].share))
        return NULL;
    return wells_expected_shares(wells, model);
}

static bool lacks_reports(const Step *step)
{
    const Model *model = &step->state->model;
    return step->advance.inner_report_count < model->inner_report_count ||
           (model_stores_fluid(model) &&
            step->solution.transient.count < model->inner_report_count);
}

bool judge_step(Step *step, bool own_pressure)
{
    const Model *model = &step->state->model;
    Timestepper *stepper = &step->stepper;
    Wells *wells = &step->solution.wells;
    ledger_recall(&step->after, model, &step->advance.end);

    /* A stage that has chosen its own step is responsible for its error. */
    if (!model_same_time(model, step->advance.end.time, stepper->target)) {
        step->reports =
            duplicate(&(Report){.snapshot.time = step->advance.end.time}, 1, sizeof(Report));
        step->report_count = 1;
        return true;
    }
    if (lacks_reports(step)) {
        stepper->stop_at_reports = true;
        stepper->due = false;
        return false;
    }

    const char *phase = stopwatch_switch("estimate");
    double *expected = expected_shares(step);
    Response response = {0};
    Estimate estimate = {0};
    if (step->flow.model) {
        if (model->inner_report_count > 0)
            wells_retune(wells, model, model->inner_reports[model->inner_report_count - 1]);
        wells_take_rates(wells, model);
        coefficients_reevaluate_wells(&step->solution.coeffs, step->state, wells);
    }
    if (can_respond(step)) {
        response = respond(step);
        estimate = estimate_step(step, &response);
    }
    if (!own_pressure)
        response_free(&response);
    reports_create(step, &response);
    if (expected && own_pressure) {
        Miss miss = limits_missed(step, expected);
        estimate.miss = miss.whole;
        estimate.report_miss = miss.report;
        limits_learn(step, expected);
    }
    if (own_pressure && model->method.tolerance > 0) {
        estimate.blind = hindsight_was_blind(step);
        estimate.forecast_miss = hindsight_miss(step);
    }
    if (timestepper_wants_forecast(stepper, model, estimate))
        hindsight_learn(step);
    bool accepted = timestepper_accepts(stepper, model, estimate);
    if (accepted)
        reports_fill_cells(step);
    response_free(&response);
    free(expected);
    stopwatch_switch(phase);
    return accepted;
}
