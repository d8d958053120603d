#include "transport/advance.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "state/cell_props.h"
#include "state/contents.h"
#include "transport/advection.h"
#include "transport/pairs.h"

#include <stdlib.h>

/* What has passed an account until a snapshot, along the lines and from or to storage. */
static void sum_passed(const Advection *advection, int snapshot, int account, Passed stored,
                       Passed passed)
{
    double inflow = advection->flow->total[account][INLET] * advection_elapsed(advection, snapshot);
    double water = inflow * advection->inlet[account].value;
    for (int p = 0; p < PHASES; p++) {
        passed[INLET][p] = (p == WATER ? water : inflow - water) + stored[INLET][p];
        passed[OUTLET][p] = advection_produced(advection, snapshot)[account][p] + stored[OUTLET][p];
    }
}

/* Water's share of all that has entered a bore, from the rock and from the surface. */
static double mixture_of(Passed passed)
{
    double given = passed[INLET][WATER] + passed[INLET][OIL];
    double received = passed[OUTLET][WATER] + passed[OUTLET][OIL];
    return given > 0 ? 1 - passed[OUTLET][OIL] / greater(given, received) : 0;
}

/* A bore gives the rock one mixture for the whole step, but a report within it must book that of
 * its own time. Or a well would seem to make oil by drawing water down from the surface. */
static void remix(Passed passed, Passed by_end)
{
    double given = passed[INLET][WATER] + passed[INLET][OIL];
    double wetter = given * (mixture_of(passed) - mixture_of(by_end));
    passed[INLET][WATER] += wetter;
    passed[INLET][OIL] -= wetter;
}

/* What a well, or an aquifer, passes from one layer to another never reaches the surface. */
static void book_account(const Flow *flow, int account, Passed passed, Streams moved)
{
    const Model *model = flow->model;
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

/* `stored` is what passes each account from or to storage in the whole step. */
static void book(const Advection *advection, int m, const Flow *flow, Passed *stored)
{
    const Model *model = flow->model;
    Snapshot *snapshot = &advection->snapshots[m];
    Passed *so_far = allocate(model_accounts(model), sizeof *so_far);
    double share = advection_elapsed(advection, m) / advection->length;
    snapshot->moved = allocate(model_accounts(model), sizeof(Streams));
    for (int account = 0; account < model_accounts(model); account++) {
        for (int end = INLET; end <= OUTLET; end++)
            for (int p = 0; p < PHASES; p++)
                so_far[account][end][p] = share * stored[account][end][p];
        Passed passed, by_end;
        sum_passed(advection, m, account, so_far[account], passed);
        sum_passed(advection, advection->count - 1, account, stored[account], by_end);
        if (model_account_is_bore(model, account))
            remix(passed, by_end);
        book_account(flow, account, passed, snapshot->moved[account]);
    }
    if (model->method.transport != TRANSPORT_PAPER)
        allocation_complete(model, so_far, snapshot);
    free(so_far);
    double wettest = 0;
    for (const SourceTerm *t = flow->terms; t < flow->terms + flow->term_count; t++) {
        const Well *well = model_account_well(model, t->account);
        if (t->end == OUTLET && !(well && well->injects))
            wettest = greater(
                wettest, cell_wetness(advection->real, t->cell, snapshot->saturation[t->cell]));
    }
    snapshot->outlet_saturation = team_largest(wettest);
}

/* The tracers' change by storage is interpolated in time for the inner reports. */
static void interpolate_tracers(const Advection *advection, const Snapshot *before)
{
    const State *state = advection->real;
    const Snapshot *end = &advection->snapshots[advection->count - 1];
    for (Snapshot *inner = advection->snapshots; inner < end; inner++) {
        double share = (inner->time - state->model.time) / advection->length;
        for (int64_t i = 0; i < (int64_t)state->model.tracer_count * state->domain.size; i++) {
            double own = inner->concentration[i], last = end->concentration[i];
            inner->concentration[i] = clamp(own + share * (last - before->concentration[i]),
                                            lesser(own, last), greater(own, last));
        }
        for (int64_t i = 0; i < tracer_slots(&state->model); i++)
            inner->tracer_moved[i] += share * (end->tracer_moved[i] - before->tracer_moved[i]);
    }
}

/* The flow to and from storage is solved for the step's end. Its change of the saturation joins the
 * forecast, and is interpolated in time for the inner reports. Adds what passes each account. */
static void add_storage(const Advection *advection, Passed *stored)
{
    const State *state = advection->real;
    Snapshot *end = &advection->snapshots[advection->count - 1];
    Snapshot before = {
        .saturation = duplicate(end->saturation, state->domain.size, sizeof(double)),
        .concentration = concentration_copy(state, end->concentration),
        .tracer_moved = duplicate(end->tracer_moved, tracer_slots(&state->model), sizeof(double))};
    storage_advance(advection, end, stored);
    interpolate_tracers(advection, &before);
    for (Walk w = walk_cells(&state->domain); walk_next(&w);) {
        double rate = (end->saturation[w.cell] - before.saturation[w.cell]) / advection->length;
        advection->saturation_rate[w.cell] += rate;
        for (int m = 0; m + 1 < advection->count; m++) {
            double *saturation = &advection->snapshots[m].saturation[w.cell];
            *saturation = clamp(*saturation + rate * advection_elapsed(advection, m), 0, 1);
        }
    }
    snapshot_free(&before);
}

/* Turns the snapshots' saturations into real ones, adds the flow of storage, and books them. */
static void finish_snapshots(const Advection *advection, const Normalised *normalised)
{
    const Flow *flow = advection->flow;
    const State *state = advection->real;
    Passed *stored = allocate(model_accounts(&state->model), sizeof *stored);
    double *capacity = NULL;
    for (int m = 0; m < advection->count; m++) {
        free(capacity);
        capacity = capacity_copy(state, state->capacity);
        normalised_restore(normalised, advection->snapshots[m].saturation, state->saturation,
                           capacity);
    }
    Snapshot *end = &advection->snapshots[advection->count - 1];
    end->capacity = capacity;
    if (flow->whole)
        add_storage(advection, stored);
    for (int m = 0; m < advection->count; m++) {
        book(advection, m, flow_whole(flow), stored);
        tracers_net_bores(&state->model, end->tracer_moved, advection->snapshots[m].tracer_moved);
    }
    tracers_close_balance(state, end);
    free(stored);
}

/* Frees the rest. */
static Advance take_result(Advection *advection)
{
    classes_free(&advection->classes);
    free(advection->inlet);
    feeds_free(&advection->feeds);
    free(advection->produced);
    return (Advance){.end = advection->snapshots[advection->count - 1],
                     .distribution = advection->distribution,
                     .concentration_parts = advection->concentration_parts,
                     .inner_reports = advection->snapshots,
                     .inner_report_count = advection->count - 1,
                     .saturation_rate = advection->saturation_rate,
                     .mobility_factor = advection->mobility_factor};
}

Advance advance_along(const State *state, const Flow *flow, const double *pressure,
                      const LineStore *store, double next_time)
{
    Normalised normalised =
        normalised_create(state, state->saturation, state->capacity, &state->distribution);
    Advection advection = advection_create(&normalised, flow, pressure, store, next_time);
    if (state->model.method.transport != TRANSPORT_PAPER)
        advect_conservatively(&advection);
    else if (cells_are_alike(state) && !state->concentration)
        advect_as_in_paper(&advection);
    else
        fail("%s: the paper's transport has no rock types, compressibility or tracers",
             state->model.name);
    normalised_restore_distribution(&normalised, &advection.distribution);
    for (Cell c = 0; normalised.base && c < state->domain.size; c++)
        advection.saturation_rate[c] /= normalised.scale[c] > 0 ? normalised.scale[c] : 1;
    finish_snapshots(&advection, &normalised);
    normalised_free(&normalised);
    return take_result(&advection);
}

Allocation *advance_look_ahead(const State *start, const Flow *flow, const double *pressure,
                               const LineStore *store, const double *times, int count)
{
    State state = *start;
    state.concentration = NULL;
    state.model.inner_reports = duplicate(times, count, sizeof *times);
    state.model.inner_report_count = count - 1;
    Normalised normalised =
        normalised_create(&state, state.saturation, state.capacity, &state.distribution);
    Advection advection = advection_create(&normalised, flow, pressure, store, times[count - 1]);
    advect_conservatively(&advection);
    Allocation *allocation = allocate(count, sizeof *allocation);
    Passed *nothing = allocate(model_accounts(&state.model), sizeof *nothing);
    for (int m = 0; m < count; m++) {
        book(&advection, m, flow, nothing);
        allocation[m] = allocation_copy(&advection.snapshots[m].allocation);
    }
    Advance advance = take_result(&advection);
    advance_free(&advance);
    normalised_free(&normalised);
    free(nothing);
    free(state.model.inner_reports);
    return allocation;
}

void advance_free(Advance *advance)
{
    snapshot_free(&advance->end);
    for (int i = 0; i < advance->inner_report_count; i++)
        snapshot_free(&advance->inner_reports[i]);
    free(advance->inner_reports);
    distribution_free(&advance->distribution);
    free(advance->concentration_parts);
    free(advance->saturation_rate);
    free(advance->mobility_factor);
    *advance = (Advance){0};
}
