#include "exact/exact.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* The integral over time of the pressure drop, Pa s, that it takes to inject Q. Darcy's law for
 * slices in series is dp dt = R(Q) dQ, where R is the sum over the slices of weight x the integral
 * of 1 / mobility over the pore volume. */
static double pressure_integral_for(const CoreFlood *flood, double Q)
{
    double pressure_integral = 0, before = 0;
    for (int i = 0; i < flood->slices; i++) {
        double integral = displacement_resistance(&flood->displacement, flood->volume[i + 1], Q);
        pressure_integral += flood->weight[i] * (integral - before);
        before = integral;
    }
    return pressure_integral;
}

/* The volume that has entered by a time. */
static double entered_by(const CoreFlood *flood, double time)
{
    double pressure_integral = flood->pressure_drop * time;
    if (pressure_integral == 0)
        return flood->rate * time;
    double low = 0, high = flood->volume[flood->slices];
    while (pressure_integral_for(flood, high) < pressure_integral)
        high *= 2;
    while (high - low > 4 * DBL_EPSILON * high + DBL_MIN) {
        double middle = 0.5 * (low + high);
        *(pressure_integral_for(flood, middle) < pressure_integral ? &low : &high) = middle;
    }
    return high;
}

/* A slice has gained what passed its near face and not its far one. */
static double mean_saturation(const CoreFlood *flood, int slice, double Q)
{
    const double *V = flood->volume + slice;
    double gained = displacement_excess(&flood->displacement, V[0], Q) -
                    displacement_excess(&flood->displacement, V[1], Q);
    double initial = flood->initial_saturation, inlet = flood->inlet_saturation;
    return clamp(initial + gained / (V[1] - V[0]), lesser(initial, inlet), greater(initial, inlet));
}

static void totals_at(const CoreFlood *flood, double time, Streams totals)
{
    const Displacement *displacement = &flood->displacement;
    double Q = entered_by(flood, time);
    totals[WATER_INJECTED] = Q * fractional_flow(displacement->fluid, flood->inlet_saturation);
    totals[WATER_PRODUCED] = Q * fractional_flow(displacement->fluid, flood->initial_saturation) +
                             displacement_excess(displacement, flood->volume[flood->slices], Q);
    totals[OIL_PRODUCED] = Q - totals[WATER_PRODUCED];
}

static void book(Ledger *ledger, State *state, const CoreFlood *flood, double next_time)
{
    int accounts = model_accounts(&state->model);
    Streams before, after, *moved = allocate(accounts, sizeof *moved);
    totals_at(flood, state->model.time, before);
    totals_at(flood, next_time, after);
    for (int s = 0; s < STREAMS; s++) {
        const double *share = s == WATER_INJECTED ? flood->inlet_share : flood->outlet_share;
        for (int account = 0; account < accounts; account++)
            moved[account][s] = share[account] * (after[s] - before[s]);
    }
    ledger_book(ledger, state, &(Snapshot){.time = next_time, .moved = moved});
    state->model.time = next_time;
    free(moved);
}

static bool has_arrived(const CoreFlood *flood, double time)
{
    double range[2], Q = entered_by(flood, time);
    fluid_mobile_range(flood->displacement.fluid, range);
    return Q > 0 && mean_saturation(flood, flood->slices - 1, Q) > range[0] + DETECTION_THRESHOLD;
}

/* The outlet's saturation is monotone in time, so the step of the arrival can be bisected. */
static double detection_time(const CoreFlood *flood, double step, double time)
{
    if (has_arrived(flood, lesser(step, time)))
        return lesser(step, time);
    if (!has_arrived(flood, time))
        return 0;
    double dry = 1, wet = ceil(time / step);
    while (wet - dry > 1 + DBL_EPSILON * wet) {
        double middle = floor(0.5 * (dry + wet));
        *(has_arrived(flood, middle * step) ? &wet : &dry) = middle;
    }
    return lesser(wet * step, time);
}

Ledger exact_advance(State *state, const CoreFlood *flood, double time)
{
    const Model *model = &state->model;
    double Q = entered_by(flood, time);
    /* A mean saturation is a difference of volumes of the size of Q, and loses digits with it. */
    if (!(Q < 1e7 * flood->volume[flood->slices]))
        fail("%s: by %g s over ten million pore volumes have entered, too many to follow",
             model->name, time);

    Ledger ledger = ledger_create(model);
    double last_start = model->report * floor(time / model->report * (1 - 1e-9));
    if (last_start > 0)
        book(&ledger, state, flood, last_start);
    if (time > 0)
        book(&ledger, state, flood, time);
    ledger.detection_time = detection_time(flood, model->report, time);
    ledger.steps = 0;

    double *means = allocate(flood->slices, sizeof *means);
    for (int slice = 0; slice < flood->slices; slice++)
        means[slice] = mean_saturation(flood, slice, Q);
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        state->saturation[w.cell] = means[core_flood_slice(flood, w.at)];
    free(means);
    return ledger;
}
