#include "transport/step.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "model/contents.h"
#include "model/traits.h"
#include "transport/conservative.h"
#include "transport/paper.h"
#include "transport/storage.h"

#include <stdlib.h>
#include <string.h>

/* What the lines have moved until a moment, in a new array. */
static Passed *passed_by_lines(const Advection *advection, int moment)
{
    int accounts = model_accounts(&advection->state->model);
    Passed *passed = allocate(accounts, sizeof *passed);
    for (int account = 0; account < accounts; account++) {
        double inflow =
            advection->flow->total[account][INLET] * advection_elapsed(advection, moment);
        passed[account][INLET][WATER] = inflow * advection->inlet[account].value;
        passed[account][INLET][OIL] = inflow - passed[account][INLET][WATER];
        for (int p = 0; p < PHASES; p++)
            passed[account][OUTLET][p] = advection_produced(advection, moment)[account][p];
    }
    return passed;
}

/* What a well, or an aquifer, passes from one layer to another never reaches the surface. */
static void book_account(const Flow *flow, int account, Passed passed, Streams moved)
{
    const Model *model = &flow->state->model;
    moved[WATER_INJECTED] = passed[INLET][WATER];
    moved[WATER_PRODUCED] = passed[OUTLET][WATER];
    moved[OIL_PRODUCED] = passed[OUTLET][OIL];
    const Well *well = model_account_well(model, account);
    if (!well || flow->total[account][INLET] == 0 || flow->total[account][OUTLET] == 0)
        return;
    moved[OIL_PRODUCED] -= passed[INLET][OIL];
    double passed_on = model_account_is_bore(model, account)
                           ? moved[well->injects ? WATER_PRODUCED : WATER_INJECTED]
                           : lesser(moved[WATER_PRODUCED], moved[WATER_INJECTED]);
    moved[WATER_INJECTED] -= passed_on;
    moved[WATER_PRODUCED] -= passed_on;
}

static void book(const Flow *flow, Passed *passed, Moment *moment)
{
    const Model *model = &flow->state->model;
    moment->moved = allocate(model_accounts(model), sizeof(Streams));
    for (int account = 0; account < model_accounts(model); account++)
        book_account(flow, account, passed[account], moment->moved[account]);
    double wettest = 0;
    for (const Terminal *t = flow->terminals; t < flow->terminals + flow->terminal_count; t++) {
        const Well *well = model_account_well(model, t->account);
        if (t->end == OUTLET && !(well && well->injects))
            wettest =
                greater(wettest, cell_wetness(flow->state, t->cell, moment->saturation[t->cell]));
    }
    moment->outlet_saturation = team_largest(wettest);
}

/* Takes a moment out of the view, adds the flow of storage, and books it. That of the end joins the
 * forecast. */
static void finish_moment(const Advection *advection, const View *view, int m)
{
    const Flow *flow = advection->flow;
    const State *state = flow->state;
    Moment *moment = &advection->moments[m];
    Passed *passed = passed_by_lines(advection, m);
    moment->capacity = capacity_copy(state, state->capacity);
    view_restore(view, moment->saturation, state->saturation, moment->capacity);
    if (flow->whole) {
        double *before = duplicate(moment->saturation, state->domain.size, sizeof *before);
        storage_advance(flow, moment, passed);
        for (Walk w = walk_cells(&state->domain); m == advection->count - 1 && walk_next(&w);)
            advection->saturation_rate[w.cell] +=
                (moment->saturation[w.cell] - before[w.cell]) / advection->length;
        free(before);
    }
    book(flow_whole(flow), passed, moment);
    free(passed);
}

Step step_take(const Flow *flow, const LineSource *source, double next_time)
{
    const State *state = flow->state;
    View view = view_create(state, state->saturation, state->capacity, &state->parts);
    Advection advection = advection_create(&view, flow, source, next_time);
    if (state->model.method.transport != TRANSPORT_PAPER)
        advect_conservatively(&advection);
    else if (cells_are_alike(state))
        advect_as_in_paper(&advection);
    else
        fail("%s: the paper's transport has neither rock types nor compressibility",
             state->model.name);
    view_restore_parts(&view, &advection.parts);
    for (Cell c = 0; view.base && c < state->domain.size; c++)
        advection.saturation_rate[c] /= view.scale[c] > 0 ? view.scale[c] : 1;
    for (int m = 0; m < advection.count; m++)
        finish_moment(&advection, &view, m);
    classes_free(&advection.classes);
    view_free(&view);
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
    free(step->oil_factor);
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
    capacity_write(output, state, step->end.capacity);
    if (step->oil_factor)
        output_put(output, "well_oil_factor", step->oil_factor);
    else
        output_drop(output, "well_oil_factor");
    parts_write(output, &state->domain, &step->parts);
    field_write_optional(output, &state->domain, "saturation_rate", step->saturation_rate);
    field_write_optional(output, &state->domain, "mobility_factor", step->mobility_factor);
}

void step_write_stops(Output *output, const State *state, const Step *step)
{
    int64_t count = step->stop_count, accounts = model_accounts(&state->model);
    if (count == 0 || count != state->model.stop_count || state->capacity)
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
