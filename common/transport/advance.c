#include "transport/advance.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "state/cell_props.h"
#include "state/contents.h"
#include "transport/conservative.h"
#include "transport/pairs.h"
#include "transport/paper.h"
#include "transport/storage.h"

#include <stdlib.h>
#include <string.h>

/* What has passed an account until a moment, along the lines and from or to storage. */
static void sum_passed(const Advection *advection, int moment, int account, Passed stored,
                       Passed passed)
{
    double inflow = advection->flow->total[account][INLET] * advection_elapsed(advection, moment);
    double water = inflow * advection->inlet[account].value;
    for (int p = 0; p < PHASES; p++) {
        passed[INLET][p] = (p == WATER ? water : inflow - water) + stored[INLET][p];
        passed[OUTLET][p] = advection_produced(advection, moment)[account][p] + stored[OUTLET][p];
    }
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

static void book(const Advection *advection, int m, const Flow *flow, Passed *stored)
{
    const Model *model = &flow->state->model;
    Moment *moment = &advection->moments[m];
    moment->moved = allocate(model_accounts(model), sizeof(Streams));
    for (int account = 0; account < model_accounts(model); account++) {
        Passed passed;
        sum_passed(advection, m, account, stored[account], passed);
        book_account(flow, account, passed, moment->moved[account]);
    }
    if (model->method.transport != TRANSPORT_PAPER)
        sources_assign(model, stored, moment);
    double wettest = 0;
    for (const Terminal *t = flow->terminals; t < flow->terminals + flow->terminal_count; t++) {
        const Well *well = model_account_well(model, t->account);
        if (t->end == OUTLET && !(well && well->injects))
            wettest =
                greater(wettest, cell_wetness(flow->state, t->cell, moment->saturation[t->cell]));
    }
    moment->outlet_saturation = team_largest(wettest);
}

/* The flow of storage is solved for the end. It joins the forecast, and the stops share it by time.
 * Adds what passes by the end. */
static void add_storage(const Advection *advection, Passed *stored)
{
    const State *state = advection->flow->state;
    Moment *end = &advection->moments[advection->count - 1];
    double *before = duplicate(end->saturation, state->domain.size, sizeof *before);
    storage_advance(advection->flow, end, stored);
    for (Walk w = walk_cells(&state->domain); walk_next(&w);) {
        double rate = (end->saturation[w.cell] - before[w.cell]) / advection->length;
        advection->saturation_rate[w.cell] += rate;
        for (int m = 0; m + 1 < advection->count; m++) {
            double *saturation = &advection->moments[m].saturation[w.cell];
            *saturation = clamp(*saturation + rate * advection_elapsed(advection, m), 0, 1);
        }
    }
    free(before);
}

/* Takes the moments out of the view, adds the flow of storage, and books them. */
static void finish_moments(const Advection *advection, const View *view)
{
    const Flow *flow = advection->flow;
    const State *state = flow->state;
    int64_t accounts = model_accounts(&state->model);
    Passed *stored = allocate(2 * accounts, sizeof *stored), *so_far = stored + accounts;
    double *capacity = NULL;
    for (int m = 0; m < advection->count; m++) {
        free(capacity);
        capacity = capacity_copy(state, state->capacity);
        view_restore(view, advection->moments[m].saturation, state->saturation, capacity);
    }
    advection->moments[advection->count - 1].capacity = capacity;
    if (flow->whole)
        add_storage(advection, stored);
    for (int m = 0; m < advection->count; m++) {
        for (int64_t i = 0; i < accounts * LINE_ENDS; i++)
            for (int p = 0; p < PHASES; p++)
                so_far[i / LINE_ENDS][i % LINE_ENDS][p] =
                    stored[i / LINE_ENDS][i % LINE_ENDS][p] *
                    (advection_elapsed(advection, m) / advection->length);
        book(advection, m, flow_whole(flow), so_far);
    }
    free(stored);
}

/* Frees the rest. */
static Advance take_result(Advection *advection)
{
    classes_free(&advection->classes);
    free(advection->inlet);
    free(advection->produced);
    return (Advance){.end = advection->moments[advection->count - 1],
                     .parts = advection->parts,
                     .stops = advection->moments,
                     .stop_count = advection->count - 1,
                     .saturation_rate = advection->saturation_rate,
                     .mobility_factor = advection->mobility_factor};
}

Advance advance_along(const Flow *flow, const LineSource *source, double next_time)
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
    finish_moments(&advection, &view);
    view_free(&view);
    return take_result(&advection);
}

Drives *advance_look_ahead(const Flow *flow, const LineSource *source, const double *times,
                           int count)
{
    State state = *flow->state;
    state.model.stops = duplicate(times, count, sizeof *times);
    state.model.stop_count = count - 1;
    View view = view_create(&state, state.saturation, state.capacity, &state.parts);
    Advection advection = advection_create(&view, flow, source, times[count - 1]);
    advect_conservatively(&advection);
    Drives *drives = allocate(count, sizeof *drives);
    Passed *nothing = allocate(model_accounts(&state.model), sizeof *nothing);
    for (int m = 0; m < count; m++) {
        book(&advection, m, flow, nothing);
        drives[m] = drives_copy(&advection.moments[m].drives);
    }
    Advance advance = take_result(&advection);
    advance_free(&advance);
    view_free(&view);
    free(nothing);
    free(state.model.stops);
    return drives;
}

void advance_free(Advance *advance)
{
    moment_free(&advance->end);
    for (int i = 0; i < advance->stop_count; i++)
        moment_free(&advance->stops[i]);
    free(advance->stops);
    parts_free(&advance->parts);
    free(advance->saturation_rate);
    free(advance->mobility_factor);
    *advance = (Advance){0};
}

void advance_write(Output *output, const State *state, const Advance *advance)
{
    output_scalar(output, "time", advance->end.time);
    field_write(output, &state->domain, "saturation", advance->end.saturation, 1);
    capacity_write(output, state, advance->end.capacity);
    parts_write(output, &state->domain, &advance->parts);
    field_write_optional(output, &state->domain, "saturation_rate", advance->saturation_rate);
    field_write_optional(output, &state->domain, "mobility_factor", advance->mobility_factor);
}

static void write_drives(Output *output, const Advance *advance)
{
    int64_t count = 0;
    for (int i = 0; i < advance->stop_count; i++)
        count += advance->stops[i].drives.count;
    int(*keys)[3] = allocate(count, sizeof *keys);
    Streams *volumes = allocate(count, sizeof *volumes);
    for (int64_t i = 0, k = 0; i < advance->stop_count; i++)
        for (int64_t d = 0; d < advance->stops[i].drives.count; d++, k++) {
            const Drive *drive = &advance->stops[i].drives.drive[d];
            memcpy(keys[k], (int[]){(int)i, drive->end[INLET], drive->end[OUTLET]}, sizeof *keys);
            memcpy(volumes[k], drive->volume, sizeof *volumes);
        }
    output_dimension(output, "report_drive", count);
    output_put(output, "report_drive_account", keys);
    output_put(output, "report_drive_volume", volumes);
    free(volumes);
    free(keys);
}

static void read_drives(Advance *advance, const Input *input, const Model *model)
{
    int64_t count =
        input_has(input, "report_drive_account") ? input_length(input, "report_drive") : 0;
    int(*keys)[3] = input_array(input, "report_drive_account", 3 * count);
    Streams *volumes = input_array(input, "report_drive_volume", STREAMS * count);
    for (int64_t k = 0; k < count; k++) {
        if (keys[k][0] >= advance->stop_count || keys[k][1] >= model_accounts(model) ||
            keys[k][2] >= model_accounts(model))
            fail("%s: 'report_drive_account' names a time or an account that there is not",
                 input->name);
        memcpy(drives_at(&advance->stops[keys[k][0]].drives, keys[k][1], keys[k][2])->volume,
               volumes[k], sizeof *volumes);
    }
    free(volumes);
    free(keys);
}

void advance_write_stops(Output *output, const State *state, const Advance *advance)
{
    int64_t count = advance->stop_count, accounts = model_accounts(&state->model);
    if (count == 0 || count != state->model.stop_count)
        return;
    Streams *moved = allocate(count * accounts, sizeof *moved);
    double *wettest = allocate(count, sizeof *wettest);
    const double **fields = allocate(count, sizeof *fields);
    for (int64_t i = 0; i < count; i++) {
        memcpy(moved + i * accounts, advance->stops[i].moved, accounts * sizeof *moved);
        wettest[i] = advance->stops[i].outlet_saturation;
        fields[i] = advance->stops[i].saturation;
    }
    output_dimension(output, "report_account", accounts);
    output_dimension(output, "stream", STREAMS);
    output_put(output, "report_volume", moved);
    output_put(output, "report_outlet_saturation", wettest);
    write_drives(output, advance);
    field_write_each(output, &state->domain, "report_saturation", fields, advance->stop_count);
    free(fields);
    free(wettest);
    free(moved);
}

void advance_read_stops(Advance *advance, const Input *input, const State *start)
{
    const Model *model = &start->model;
    int64_t count = model->stop_count, accounts = model_accounts(model), size = start->domain.size;
    if (count == 0 || !input_has(input, "report_saturation"))
        return;
    Streams *moved = input_array(input, "report_volume", count * accounts * STREAMS);
    double *wettest = input_array(input, "report_outlet_saturation", count);
    double *fields = field_read(input, &start->domain, "report_saturation", model->stop_count);
    advance->stop_count = model->stop_count;
    advance->stops = allocate(count, sizeof(Moment));
    for (int64_t i = 0; i < count; i++)
        advance->stops[i] =
            (Moment){.time = model->stops[i],
                     .saturation = duplicate(fields + i * size, size, sizeof *fields),
                     .moved = duplicate(moved + i * accounts, accounts, sizeof *moved),
                     .outlet_saturation = wettest[i]};
    read_drives(advance, input, model);
    free(fields);
    free(wettest);
    free(moved);
}
