/* How good a step's forecast of the saturation has been, once the step has been taken. */
#include "step/judge.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

static const double ANOTHER_FLOW = 0.25; /* the share by which the wells' rates then differ */

bool hindsight_was_blind(const Step *step)
{
    const Model *model = &step->state->model;
    double change = 0, flow = 0;
    for (int a = 0; a < model_accounts(model); a++) {
        change += fabs(net_inflow_of(step->after.flow[a]) - net_inflow_of(step->before.flow[a]));
        flow += fabs(net_inflow_of(step->after.flow[a]));
    }
    bool controlled = model_changes_at(model, model->time) ||
                      journal_acts_now(&step->solution.wells.journal, model);
    return model->time == 0 || (controlled && change > ANOTHER_FLOW * flow);
}

static double half_of(const Step *step)
{
    return 0.5 * (step->advance.end.time - step->state->model.time);
}

/* How far a cell's saturation has moved by the middle of the step, as seen from its end. */
static double rise_by_middle(const Step *step, Cell cell)
{
    const Advance *advance = &step->advance;
    double change = advance->end.saturation[cell] - step->state->saturation[cell];
    double later =
        advance->saturation_rate ? half_of(step) * advance->saturation_rate[cell] : 0.5 * change;
    return clamp(change - later, lesser(change, 0), greater(change, 0));
}

double hindsight_miss(const Step *step)
{
    const State *state = step->state;
    const Wells *used = &step->solution.wells;
    Coefficients coeffs = step->solution.coeffs;
    coeffs.saturation = duplicate(state->saturation, state->domain.size, sizeof(double));
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        coeffs.saturation[w.cell] += rise_by_middle(step, w.cell);
    Wells right = wells_copy(used, &state->model);
    coefficients_evaluate_wells(&coeffs, state, &right);

    double *forecast = wells_conductances(used, &state->model);
    double *real = wells_conductances(&right, &state->model), missed = 0, flow = 0;
    for (int w = 0; w < state->model.well_count; w++) {
        flow += 0.5 * fabs(used->rate[w]);
        if (used->mode[w] == WELL_ON_PRESSURE && forecast[w] > 0)
            missed += fabs(used->rate[w] * (real[w] / forecast[w] - 1));
    }
    free(forecast);
    free(real);
    wells_free(&right);
    free(coeffs.saturation);
    return flow > 0 ? missed / flow : 0;
}

void hindsight_learn(const Step *step)
{
    double *rate = domain_fields(&step->state->domain, 1);
    for (Walk w = walk_cells(&step->state->domain); walk_next(&w);)
        rate[w.cell] = rise_by_middle(step, w.cell) / half_of(step);
    step_hand_over(step, &rate, &step->state->previous.saturation_rate, 1);
}
