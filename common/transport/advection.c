#include "transport/advection.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "state/cell_props.h"

#include <math.h>
#include <stdlib.h>

bool advection_mixes(const Advection *advection, int account)
{
    const double *total = advection->flow->total[account];
    return model_account_is_bore(&advection->state->model, account) && total[INLET] > 0 &&
           total[OUTLET] > 0;
}

double advection_mix(Advection *advection, Phases *received)
{
    double change = 0;
    for (int account = 0; account < model_accounts(&advection->state->model); account++) {
        if (!advection_mixes(advection, account))
            continue;
        const double *total = advection->flow->total[account];
        double from_surface = greater(total[INLET] - total[OUTLET], 0) * advection->length;
        double water = from_surface + received[account][WATER],
               all = water + received[account][OIL];
        Point mixture = flux_rising_to(advection->classes.flux, all > 0 ? water / all : 0);
        change = greater(change, fabs(mixture.value - advection->inlet[account].value));
        advection->inlet[account] = mixture;
    }
    return change;
}

/* The first guess of a wellbore's mixture is what the rock gives it now. */
static void set_inlets(Advection *advection)
{
    const Flow *flow = advection->flow;
    const State *state = advection->state;
    int accounts = model_accounts(&state->model);
    advection->inlet = allocate(accounts, sizeof(Point));
    const FluxClasses *classes = &advection->classes;
    for (int account = 0; account < accounts; account++) {
        double saturation = model_inlet_saturation(&state->model, account);
        advection->inlet[account] =
            cells_are_alike(advection->real)
                ? flux_at(classes->flux, saturation)
                : flux_rising_to(classes->flux, fractional_flow(&state->model.fluid, saturation));
    }
    Phases *received = allocate(accounts, sizeof *received);
    for (const SourceTerm *t = flow->terms; t < flow->terms + flow->term_count; t++)
        if (t->end == OUTLET) {
            double fraction =
                flux_at(&classes->flux[class_of(classes, t->cell)], state->saturation[t->cell])
                    .value;
            received[t->account][WATER] += t->rate * advection->length * fraction;
            received[t->account][OIL] += t->rate * advection->length * (1 - fraction);
        }
    team_sum(*received, (int64_t)accounts * PHASES);
    advection_mix(advection, received);
    free(received);
}

Advection advection_create(const Normalised *normalised, const Flow *flow, const double *pressure,
                           const LineStore *store, double next_time)
{
    const State *state = &normalised->state;
    const Model *model = &state->model;
    Advection advection = {.state = state,
                           .real = normalised->real,
                           .flow = flow,
                           .pressure = pressure,
                           .store = store,
                           .mobile = normalised->range,
                           .dry = normalised->base,
                           .classes = classes_create(normalised, pressure),
                           .length = next_time - model->time,
                           .snapshots = allocate(model->inner_report_count + 1, sizeof(Snapshot))};
    for (int i = 0; i < model->inner_report_count; i++)
        if (model->inner_reports[i] > model->time && model->inner_reports[i] < next_time)
            advection.snapshots[advection.count++].time = model->inner_reports[i];
    advection.snapshots[advection.count++].time = next_time;
    for (Snapshot *snapshot = advection.snapshots; snapshot < advection.snapshots + advection.count;
         snapshot++) {
        snapshot->saturation = duplicate(state->saturation, state->domain.size, sizeof(double));
        snapshot->concentration = concentration_copy(state, state->concentration);
        snapshot->tracer_moved = allocate(tracer_slots(model), sizeof(double));
    }
    advection.produced = allocate((int64_t)advection.count * model_accounts(model), sizeof(Phases));
    set_inlets(&advection);
    if (state->concentration)
        advection.feeds = feeds_create(normalised->real, flow);
    return advection;
}
