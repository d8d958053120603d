#include "transport/step.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "transport/conservative.h"
#include "transport/paper.h"

#include <stdlib.h>
#include <string.h>

/* What a well passes from one layer to another never reaches the surface. */
static void book_account(const Advection *advection, int moment, int account, Streams moved)
{
    double inflow = advection->flow->total[account][INLET] * advection_elapsed(advection, moment);
    moved[WATER_INJECTED] = inflow * advection->inlet[account].value;
    moved[WATER_PRODUCED] = advection_produced(advection, moment)[account][WATER];
    moved[OIL_PRODUCED] = advection_produced(advection, moment)[account][OIL];
    if (!advection_mixes(advection, account))
        return;
    moved[OIL_PRODUCED] -= inflow - moved[WATER_INJECTED];
    bool injects = model_account_well(&advection->state->model, account)->injects;
    double passed_on = injects ? moved[WATER_PRODUCED] : moved[WATER_INJECTED];
    moved[WATER_INJECTED] -= passed_on;
    moved[WATER_PRODUCED] -= passed_on;
}

static void book(const Advection *advection, int m)
{
    const Flow *flow = advection->flow;
    const Model *model = &advection->state->model;
    Moment *moment = &advection->moments[m];
    moment->moved = allocate(model_accounts(model), sizeof(Streams));
    for (int account = 0; account < model_accounts(model); account++)
        book_account(advection, m, account, moment->moved[account]);
    double wettest = 0;
    for (const Terminal *t = flow->terminals; t < flow->terminals + flow->terminal_count; t++) {
        const Well *well = model_account_well(model, t->account);
        if (t->end == OUTLET && !(well && well->injects))
            wettest = greater(wettest, moment->saturation[t->cell]);
    }
    moment->outlet_saturation = team_largest(wettest);
}

Step step_take(const Flow *flow, const LineSource *source, double next_time)
{
    Advection advection = advection_create(flow, source, next_time);
    if (flow->state->model.method.transport == TRANSPORT_PAPER)
        advect_as_in_paper(&advection);
    else
        advect_conservatively(&advection);
    for (int m = 0; m < advection.count; m++)
        book(&advection, m);
    free(advection.inlet);
    free(advection.produced);
    return (Step){.end = advection.moments[advection.count - 1],
                  .parts = advection.parts,
                  .stops = advection.moments,
                  .stop_count = advection.count - 1,
                  .saturation_rate = advection.saturation_rate,
                  .mobility_factor = advection.mobility_factor};
}

void step_free(Step *step)
{
    moment_free(&step->end);
    for (int i = 0; i < step->stop_count; i++)
        moment_free(&step->stops[i]);
    free(step->stops);
    parts_free(&step->parts);
    free(step->saturation_rate);
    free(step->mobility_factor);
}

void step_check_start(const State *state)
{
    if (input_has(state->input, "gravity_step"))
        note("warning: %s: the step before this one has not been through sf-gravity",
             state->model.name);
}

void step_write(Output *output, const State *state, const Step *step)
{
    output_scalar(output, "time", step->end.time);
    field_write(output, &state->domain, "saturation", step->end.saturation, 1);
    parts_write(output, &state->domain, &step->parts);
    field_write_optional(output, &state->domain, "saturation_rate", step->saturation_rate);
    field_write_optional(output, &state->domain, "mobility_factor", step->mobility_factor);
}

void step_write_stops(Output *output, const State *state, const Step *step)
{
    int64_t count = step->stop_count, accounts = model_accounts(&state->model);
    if (count == 0 || count != state->model.stop_count)
        return;
    Streams *moved = allocate(count * accounts, sizeof *moved);
    double *wettest = allocate(count, sizeof *wettest);
    const double **fields = allocate(count, sizeof *fields);
    for (int64_t i = 0; i < count; i++) {
        memcpy(moved + i * accounts, step->stops[i].moved, accounts * sizeof *moved);
        wettest[i] = step->stops[i].outlet_saturation;
        fields[i] = step->stops[i].saturation;
    }
    output_dimension(output, "report_account", accounts);
    output_dimension(output, "stream", STREAMS);
    output_put(output, "report_volume", moved);
    output_put(output, "report_outlet_saturation", wettest);
    field_write_each(output, &state->domain, "report_saturation", fields, step->stop_count);
    free(fields);
    free(wettest);
    free(moved);
}

void step_read_stops(Step *step, const Input *input, const State *start)
{
    const Model *model = &start->model;
    int64_t count = model->stop_count, accounts = model_accounts(model), size = start->domain.size;
    if (count == 0 || !input_has(input, "report_saturation"))
        return;
    Streams *moved = input_array(input, "report_volume", count * accounts * STREAMS);
    double *wettest = input_array(input, "report_outlet_saturation", count);
    double *fields = field_read(input, &start->domain, "report_saturation", model->stop_count);
    step->stop_count = model->stop_count;
    step->stops = allocate(count, sizeof(Moment));
    for (int64_t i = 0; i < count; i++)
        step->stops[i] = (Moment){.time = model->stops[i],
                                  .saturation = duplicate(fields + i * size, size, sizeof *fields),
                                  .moved = duplicate(moved + i * accounts, accounts, sizeof *moved),
                                  .outlet_saturation = wettest[i]};
    free(fields);
    free(wettest);
    free(moved);
}
