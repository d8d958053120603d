#include "state/ledger.h"

#include "base/memory.h"
#include "state/tracers.h"

#include <math.h>
#include <stdlib.h>

static const char *const totals[STREAMS] = {"water_injected", "water_produced", "oil_produced"};

Ledger ledger_create(const Model *model)
{
    return (Ledger){.volume = allocate(model_accounts(model), sizeof(Streams)),
                    .flow = allocate(model_accounts(model), sizeof(Streams)),
                    .tracer_amount = allocate(tracer_slots(model), sizeof(double)),
                    .tracer_flow = allocate(tracer_slots(model), sizeof(double)),
                    .initial_tracer = allocate(model->tracer_count, sizeof(double)),
                    .group_volume = allocate(model->group_count, sizeof(Streams))};
}

Ledger ledger_copy(const Ledger *ledger, const Model *model)
{
    Ledger copy = *ledger;
    copy.volume = duplicate(ledger->volume, model_accounts(model), sizeof(Streams));
    copy.flow = duplicate(ledger->flow, model_accounts(model), sizeof(Streams));
    copy.group_volume = duplicate(ledger->group_volume, model->group_count, sizeof(Streams));
    copy.allocation = allocation_copy(&ledger->allocation);
    copy.tracer_amount = duplicate(ledger->tracer_amount, tracer_slots(model), sizeof(double));
    copy.tracer_flow = duplicate(ledger->tracer_flow, tracer_slots(model), sizeof(double));
    copy.initial_tracer = duplicate(ledger->initial_tracer, model->tracer_count, sizeof(double));
    return copy;
}

void snapshot_free(Snapshot *snapshot)
{
    free(snapshot->saturation);
    free(snapshot->capacity);
    free(snapshot->concentration);
    free(snapshot->tracer_moved);
    free(snapshot->moved);
    allocation_free(&snapshot->allocation);
}

void ledger_free(Ledger *ledger)
{
    free(ledger->volume);
    free(ledger->flow);
    free(ledger->tracer_amount);
    free(ledger->tracer_flow);
    free(ledger->initial_tracer);
    free(ledger->group_volume);
    allocation_free(&ledger->allocation);
    *ledger = (Ledger){0};
}

/* Without a record of the groups, no well is taken to have moved between them. */
static void read_totals(Ledger *ledger, const Input *input, const Model *model)
{
    ledger->present_value =
        input_scalar_or(input, "net_present_value", model->prices.given ? NAN : 0);
    if (model->group_count == 0)
        return;
    Model during = ledger_period(ledger, model, model->time);
    free(ledger->group_volume);
    ledger->group_volume =
        input_has(input, "group_volume")
            ? input_array(input, "group_volume", (int64_t)model->group_count * STREAMS)
            : groups_sum(&during, ledger->volume + model->boundary_count);
}

Ledger ledger_read(const Input *input, const Model *model)
{
    int64_t boundaries = model->boundary_count, wells = model->well_count;
    Ledger ledger = ledger_create(model);
    for (int s = 0; s < STREAMS; s++)
        ledger.field_volume[s] = input_scalar(input, totals[s]);
    ledger.last_step = input_scalar(input, "last_step");
    if (ledger.last_step == 0)
        return ledger;
    ledger.steps = input_scalar_or(input, "step_count", NAN);
    ledger.initial_water = input_scalar(input, "initial_water");
    ledger.initial_oil = input_scalar_or(input, "initial_oil", NAN);
    ledger.detection_time = input_scalar(input, "detection_time");
    ledger.allocation = allocation_read(input, model);
    input_read(input, "field_flow", STREAMS, ledger.field_flow);
    if (boundaries > 0) {
        input_read(input, "boundary_volume", boundaries * STREAMS, ledger.volume);
        input_read(input, "boundary_flow", boundaries * STREAMS, ledger.flow);
    }
    if (wells > 0) {
        input_read(input, "well_volume", wells * STREAMS, ledger.volume + boundaries);
        input_read(input, "well_flow", wells * STREAMS, ledger.flow + boundaries);
    }
    if (model->tracer_count > 0 && input_has(input, "tracer_amount")) {
        input_read(input, "tracer_amount", tracer_slots(model), ledger.tracer_amount);
        input_read(input, "tracer_flow", tracer_slots(model), ledger.tracer_flow);
        input_read(input, "tracer_initial", model->tracer_count, ledger.initial_tracer);
    }
    read_totals(&ledger, input, model);
    return ledger;
}

void tracer_slots_declare(Output *output, const Model *model)
{
    output_dimension(output, "tracer_account", model_accounts(model) + 1);
    output_dimension(output, "end", LINE_ENDS);
}

void ledger_write(Output *output, const Ledger *ledger, const Model *model)
{
    for (int s = 0; s < STREAMS; s++)
        output_scalar(output, totals[s], ledger->field_volume[s]);
    output_scalar(output, "last_step", ledger->last_step);
    if (ledger->last_step == 0)
        return;
    if (!isnan(ledger->steps))
        output_scalar(output, "step_count", ledger->steps);
    output_scalar(output, "initial_water", ledger->initial_water);
    if (model_is_compressible(model) && !isnan(ledger->initial_oil))
        output_scalar(output, "initial_oil", ledger->initial_oil);
    output_scalar(output, "detection_time", ledger->detection_time);
    output_dimension(output, "stream", STREAMS);
    allocation_write(output, &ledger->allocation);
    output_put(output, "field_flow", ledger->field_flow);
    output_put(output, "boundary_volume", ledger->volume);
    output_put(output, "boundary_flow", ledger->flow);
    output_put(output, "well_volume", ledger->volume + model->boundary_count);
    output_put(output, "well_flow", ledger->flow + model->boundary_count);
    if (model->group_count > 0)
        output_put(output, "group_volume", ledger->group_volume);
    if (model->prices.given && !isnan(ledger->present_value))
        output_scalar(output, "net_present_value", ledger->present_value);
    if (model->tracer_count == 0)
        return;
    tracer_slots_declare(output, model);
    output_put(output, "tracer_amount", ledger->tracer_amount);
    output_put(output, "tracer_flow", ledger->tracer_flow);
    output_put(output, "tracer_initial", ledger->initial_tracer);
}

Streams *ledger_well_volumes(const Ledger *ledger, const Model *model)
{
    return duplicate(ledger->volume + model->boundary_count, model->well_count, sizeof(Streams));
}

/* The ledger has the water of the last account only within that of the field. */
TracerTotals ledger_tracer(const Ledger *ledger, const Model *model, int tracer, int first, int end)
{
    const double trace = 1e-12;
    TracerTotals sum = {0};
    Streams water = {0};
    for (int a = first; a < end; a++) {
        for (int e = 0; e < LINE_ENDS; e++) {
            sum.amount[e] += ledger->tracer_amount[tracer_slot(model, tracer, a, e)];
            sum.flow[e] += ledger->tracer_flow[tracer_slot(model, tracer, a, e)];
        }
        for (int s = 0; s < STREAMS; s++)
            water[s] = end == model_accounts(model) ? ledger->field_flow[s]
                                                    : water[s] + ledger->flow[a][s];
    }
    const double *field = ledger->field_flow;
    for (int e = 0; e < LINE_ENDS; e++) {
        double flow = water[e == INLET ? WATER_INJECTED : WATER_PRODUCED];
        if (flow > trace * (field[WATER_INJECTED] + field[WATER_PRODUCED] + field[OIL_PRODUCED]))
            sum.concentration[e] = greater(sum.flow[e], 0) / flow;
    }
    return sum;
}

static double factor_of(const Model *model, int stream)
{
    return model->fluid.volume_factor[stream == OIL_PRODUCED ? OIL : WATER];
}

void ledger_recall(const Ledger *ledger, const Model *model, Snapshot *snapshot)
{
    free(snapshot->moved);
    allocation_free(&snapshot->allocation);
    snapshot->moved = allocate(model_accounts(model), sizeof(Streams));
    snapshot->allocation = allocation_copy(&ledger->allocation);
    free(snapshot->tracer_moved);
    snapshot->tracer_moved = allocate(tracer_slots(model), sizeof(double));
    for (int64_t i = 0; i < tracer_slots(model); i++)
        snapshot->tracer_moved[i] =
            ledger->tracer_flow[i] * ledger->last_step * model->fluid.volume_factor[WATER];
    for (int s = 0; s < STREAMS; s++) {
        double factor = ledger->last_step * factor_of(model, s);
        for (int account = 0; account < model_accounts(model); account++)
            snapshot->moved[account][s] = ledger->flow[account][s] * factor;
        for (int64_t i = 0; i < snapshot->allocation.count; i++)
            snapshot->allocation.pair[i].volume[s] = snapshot->allocation.pair[i].flow[s] * factor;
    }
}

static void book_allocation(Allocation *allocation, const Model *model, const Allocation *moved,
                            double step)
{
    for (int64_t i = 0; i < allocation->count * STREAMS; i++)
        allocation->pair[i / STREAMS].flow[i % STREAMS] = 0;
    for (int64_t i = 0; i < moved->count; i++) {
        PairVolumes *pair =
            allocation_pair(allocation, moved->pair[i].end[0], moved->pair[i].end[1]);
        for (int s = 0; s < STREAMS; s++) {
            double volume = moved->pair[i].volume[s] / factor_of(model, s);
            pair->volume[s] += volume;
            pair->flow[s] = volume / step;
        }
    }
}

static void book_tracers(Ledger *ledger, const State *state, const Snapshot *snapshot)
{
    const Model *model = &state->model;
    double factor = model->fluid.volume_factor[WATER];
    if (ledger->last_step == 0) {
        double *water = water_held(state, state->saturation, state->capacity);
        for (int k = 0; k < model->tracer_count; k++)
            ledger->initial_tracer[k] =
                tracer_amount(state, k, water, state->concentration) / factor;
        free(water);
    }
    for (int64_t i = 0; i < tracer_slots(model); i++) {
        double moved = snapshot->tracer_moved ? snapshot->tracer_moved[i] / factor : 0;
        ledger->tracer_amount[i] += moved;
        ledger->tracer_flow[i] = moved / (snapshot->time - model->time);
    }
}

void ledger_book(Ledger *ledger, const State *state, const Snapshot *snapshot)
{
    const Model *model = &state->model;
    if (model->tracer_count > 0)
        book_tracers(ledger, state, snapshot);
    if (ledger->last_step == 0) {
        ledger->initial_water = state_volume(state, state->saturation, WATER);
        ledger->initial_oil = state_volume(state, state->saturation, OIL);
    }
    double step = ledger->last_step = snapshot->time - model->time;
    ledger->steps++;
    for (int s = 0; s < STREAMS; s++) {
        double field = 0;
        for (int account = 0; account < model_accounts(model); account++) {
            double moved = snapshot->moved[account][s] / factor_of(model, s);
            ledger->volume[account][s] += moved;
            ledger->flow[account][s] = moved / step;
            field += moved;
        }
        ledger->field_volume[s] += field;
        ledger->field_flow[s] = field / step;
    }
    book_allocation(&ledger->allocation, model, &snapshot->allocation, step);
    ledger_add_period(ledger, ledger, model, snapshot->time);
    double range[2];
    fluid_mobile_range(&model->fluid, range);
    if (snapshot->outlet_saturation > range[0] + DETECTION_THRESHOLD && ledger->detection_time == 0)
        ledger->detection_time = snapshot->time;
}

/* Of two volumes that are the same, rounding must leave nothing. */
static double merged_flow(double flow, double own, double other, double others)
{
    double volume = flow * own + other * others;
    return fabs(volume) > 1e-14 * fabs(flow * own) ? volume / (own + others) : 0;
}

static void merge_flows(Streams flow, double own, const Streams other, double others)
{
    for (int s = 0; s < STREAMS; s++)
        flow[s] = merged_flow(flow[s], own, other[s], others);
}

void ledger_merge(Ledger *ledger, const Ledger *other, int sign, const Model *model)
{
    double others = sign * other->last_step;
    merge_flows(ledger->field_flow, ledger->last_step, other->field_flow, others);
    for (int account = 0; account < model_accounts(model); account++)
        merge_flows(ledger->flow[account], ledger->last_step, other->flow[account], others);
    for (int64_t i = 0; i < tracer_slots(model); i++)
        ledger->tracer_flow[i] =
            merged_flow(ledger->tracer_flow[i], ledger->last_step, other->tracer_flow[i], others);
    Allocation theirs = allocation_copy(&other->allocation);
    for (int64_t i = 0; i < theirs.count; i++)
        allocation_pair(&ledger->allocation, theirs.pair[i].end[0], theirs.pair[i].end[1]);
    for (int64_t i = 0; i < ledger->allocation.count; i++) {
        PairVolumes *pair = &ledger->allocation.pair[i];
        merge_flows(pair->flow, ledger->last_step,
                    allocation_pair(&theirs, pair->end[0], pair->end[1])->flow, others);
    }
    allocation_free(&theirs);
    ledger->last_step += others;
    if (other->detection_time > 0)
        ledger->detection_time = other->detection_time;
}
