#include "transport/step.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "transport/fluxes.h"

#include <math.h>
#include <stdlib.h>

static const Well *well_of(const Model *model, int account)
{
    int w = account - model->boundary_count;
    return w >= 0 && w < model->well_count ? &model->wells[w] : NULL;
}

bool step_mixes(const Step *step, int account)
{
    const double *total = step->flow->total[account];
    return well_of(&step->state->model, account) && total[INLET] > 0 && total[OUTLET] > 0;
}

double step_mix(Step *step, double (*received)[PHASES])
{
    double change = 0;
    for (int account = 0; account < model_accounts(&step->state->model); account++) {
        if (!step_mixes(step, account))
            continue;
        const double *total = step->flow->total[account];
        double from_surface = greater(total[INLET] - total[OUTLET], 0) * step->length;
        double water = from_surface + received[account][WATER],
               all = water + received[account][OIL];
        Point mixture = flux_rising_to(&step->flux, all > 0 ? water / all : 0);
        change = greater(change, fabs(mixture.value - step->inlet[account].value));
        step->inlet[account] = mixture;
    }
    return change;
}

static Step prepare(const Flow *flow, const LineSource *source, double next_time)
{
    const State *state = flow->state;
    double length = next_time - state->model.time;
    int accounts = model_accounts(&state->model);
    Step step = {.state = state,
                 .flow = flow,
                 .flux = advective_flux(&state->model),
                 .source = source,
                 .length = length,
                 .next_time = next_time,
                 .ledger = ledger_read(state->input, &state->model),
                 .inlet = allocate(accounts, sizeof(Point)),
                 .produced = allocate(accounts, sizeof(double[PHASES])),
                 .saturation = duplicate(state->saturation, state->domain.size, sizeof(double))};
    for (int account = 0; account < accounts; account++)
        step.inlet[account] = flux_at(&step.flux, model_inlet_saturation(&state->model, account));

    /* The first guess of a wellbore's mixture is what the rock gives it now. */
    double(*received)[PHASES] = allocate(accounts, sizeof *received);
    for (const Terminal *t = flow->terminals; t < flow->terminals + flow->terminal_count; t++)
        if (t->end == OUTLET) {
            double fraction = flux_at(&step.flux, state->saturation[t->cell]).value;
            received[t->account][WATER] += t->rate * length * fraction;
            received[t->account][OIL] += t->rate * length * (1 - fraction);
        }
    team_sum(*received, (int64_t)accounts * PHASES);
    step_mix(&step, received);
    free(received);
    return step;
}

void step_free(Step *step)
{
    ledger_free(&step->ledger);
    free(step->inlet);
    free(step->produced);
    free(step->saturation);
    free(step->saturation_rate);
    free(step->mobility_factor);
}

/* What a well passes from one layer to another never reaches the surface. */
static void book_account(const Step *step, int account, Streams moved)
{
    double inflow = step->flow->total[account][INLET] * step->length;
    moved[WATER_INJECTED] = inflow * step->inlet[account].value;
    moved[WATER_PRODUCED] = step->produced[account][WATER];
    moved[OIL_PRODUCED] = step->produced[account][OIL];
    if (!step_mixes(step, account))
        return;
    moved[OIL_PRODUCED] -= inflow - moved[WATER_INJECTED];
    bool injects = well_of(&step->state->model, account)->injects;
    double passed_on = injects ? moved[WATER_PRODUCED] : moved[WATER_INJECTED];
    moved[WATER_INJECTED] -= passed_on;
    moved[WATER_PRODUCED] -= passed_on;
}

static void book(Step *step)
{
    const Flow *flow = step->flow;
    const Model *model = &step->state->model;
    Streams *moved = allocate(model_accounts(model), sizeof *moved);
    for (int account = 0; account < model_accounts(model); account++)
        book_account(step, account, moved[account]);
    double wettest = 0;
    for (const Terminal *t = flow->terminals; t < flow->terminals + flow->terminal_count; t++) {
        const Well *well = well_of(model, t->account);
        if (t->end == OUTLET && !(well && well->injects))
            wettest = greater(wettest, step->saturation[t->cell]);
    }
    ledger_book(&step->ledger, step->state, step->next_time, moved, wettest);
    free(moved);
}

Step step_take(const Flow *flow, const LineSource *source, double next_time)
{
    if (input_has(flow->state->input, "gravity_step"))
        note("warning: %s: the step before this one has not been through sf-gravity",
             flow->state->model.name);
    Step step = prepare(flow, source, next_time);
    if (flow->state->model.method.transport == TRANSPORT_PAPER)
        step_as_in_paper(&step);
    else
        step_conservatively(&step);
    book(&step);
    return step;
}

void step_write(Output *output, const Step *step)
{
    const State *state = step->state;
    output_scalar(output, "time", step->next_time);
    ledger_write(output, &step->ledger, &state->model);
    field_write(output, &state->domain, "saturation", step->saturation, 1);
    if (step->saturation_rate) {
        field_write(output, &state->domain, "saturation_rate", step->saturation_rate, 1);
        field_write(output, &state->domain, "mobility_factor", step->mobility_factor, 1);
    } else {
        output_drop(output, "saturation_rate");
        output_drop(output, "mobility_factor");
    }
}
