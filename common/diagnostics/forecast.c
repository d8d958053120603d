#include "diagnostics/forecast.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "exact/buckley_leverett.h"
#include "io/scan.h"

#include <stdlib.h>

enum { TUBES = 100, STEPS = 100, INTERVALS = 200 };

typedef struct {
    double share;   /* of the solved throughput */
    double volume;  /* of its pores, m3 */
    double entered; /* m3 so far */
    double weight;  /* in the division of the present throughput */
    double rate;    /* m3/s */
} Tube;

typedef struct {
    Tube *tubes;
    int count;
    Displacement displacement;
    PressureLoss pressure_loss;
} Flood;

/* The mean saturation of the cells that lines cross, and the oil in all cells. */
static double mean_saturation(const Diagnosis *diagnosis, double *oil)
{
    const Grid *grid = &diagnosis->model->grid;
    double water = 0, pores = 0;
    *oil = 0;
    for (Scan s = scan_cells(diagnosis->input, grid, "saturation", cell_box_of(grid));
         scan_next(&s);) {
        if (s.pore_volume > 0)
            *oil += s.pore_volume * (1 - s.value);
        if (diagnosis->time_of_flight[INLET][grid_index(grid, s.at)] >= 0) {
            water += s.pore_volume * s.value;
            pores += s.pore_volume;
        }
    }
    return water / pores;
}

static double inlet_saturation(const Diagnosis *diagnosis)
{
    double sum = 0, rate = 0;
    for (int a = 0; a < model_accounts(diagnosis->model); a++) {
        sum += diagnosis->rate[INLET][a] * model_inlet_saturation(diagnosis->model, a);
        rate += diagnosis->rate[INLET][a];
    }
    return sum / rate;
}

/* Cuts the flow-capacity curve into pieces of about equal length F + Phi. */
static void cut_tubes(Flood *flood, const Diagnosis *diagnosis)
{
    const FlowCapacity *curve = &diagnosis->curve;
    const double *flow = curve->column[CURVE_FLOW], *storage = curve->column[CURVE_STORAGE];
    flood->tubes = allocate(curve->points, sizeof(Tube));
    for (int from = 0, to = 1; to < curve->points; to++) {
        double share = flow[to] - flow[from], pores = storage[to] - storage[from];
        if (share <= 0 || pores <= 0 || (share + pores < 2.0 / TUBES && to + 1 < curve->points))
            continue;
        flood->tubes[flood->count++] = (Tube){share, pores * diagnosis->connected_volume,
                                              .rate = share * diagnosis->throughput};
        from = to;
    }
}

/* A tube's conductance relative to that of the pressure solution, over a step at its last rate.
 * Its resistance is the mean of 1 / mobility over the intervals of `loss`, weighted by their shares
 * of the pressure drop. */
static double relative_conductance(const Displacement *d, const PressureLoss *loss,
                                   const Tube *tube, double step)
{
    double Q = tube->entered, dQ = greater(tube->rate * step, 1e-4 * (tube->volume + Q));
    double inverse_mobility = 0, before = 0;
    for (int s = 0; s < loss->count; s++) {
        double V = tube->volume * loss->place[s + 1], dV = V - tube->volume * loss->place[s];
        double integral = displacement_resistance(d, V, Q + dQ) - displacement_resistance(d, V, Q);
        inverse_mobility += dV > 1e-8 * V ? loss->share[s] * (integral - before) / (dV * dQ) : 0;
        before = integral;
    }
    return d->envelope[0].inverse_mobility / inverse_mobility;
}

/* Advances all tubes by a step, and returns the field's rate, m3/s. That rate depends on the
 * mobility where the pressure is lost, which is mostly near the wells. The tubes have those cells
 * in common, so the rate is divided among them by the mean mobility over their whole length. */
static double advance_tubes(Flood *flood, const Throughput *throughput, double time, double step,
                            double water_cut)
{
    double conductance = 0, weights = 0;
    for (Tube *tube = flood->tubes; tube < flood->tubes + flood->count; tube++) {
        conductance += tube->share * relative_conductance(&flood->displacement,
                                                          &flood->pressure_loss, tube, step);
        tube->weight = tube->share *
                       relative_conductance(&flood->displacement, &EVEN_PRESSURE_LOSS, tube, step);
        weights += tube->weight;
    }
    double rate = throughput_at(throughput, time, conductance, water_cut);
    for (Tube *tube = flood->tubes; tube < flood->tubes + flood->count; tube++) {
        tube->rate = rate * tube->weight / weights;
        tube->entered += tube->rate * step;
    }
    return rate;
}

static double oil_produced(const Flood *flood)
{
    const Displacement *d = &flood->displacement;
    double oil = 0;
    for (const Tube *tube = flood->tubes; tube < flood->tubes + flood->count; tube++)
        oil += tube->entered * (1 - d->envelope[0].flow) -
               displacement_excess(d, tube->volume, tube->entered);
    return oil;
}

Forecast forecast_of(const Diagnosis *diagnosis)
{
    input_expect_laws(diagnosis->input);
    Model clock = *diagnosis->model;
    double in_place, initial = mean_saturation(diagnosis, &in_place);
    Flood flood = {.displacement = displacement_create(&clock.fluid, initial,
                                                       inlet_saturation(diagnosis), INTERVALS)};
    double water_cut = flood.displacement.envelope[0].flow;
    const double *density = clock.fluid.density;
    double *well_pressure = input_array(diagnosis->input, "well_pressure", clock.well_count);
    flood.pressure_loss = pressure_loss_of(
        diagnosis, well_pressure, water_cut * density[WATER] + (1 - water_cut) * density[OIL]);
    cut_tubes(&flood, diagnosis);
    Throughput throughput = throughput_create(diagnosis, well_pressure);

    double longest = (clock.end - clock.time) / STEPS, injected = 0, oil = 0;
    while (!model_has_ended(&clock, clock.time)) {
        double next = lesser(model_next_time(&clock, longest), clock.end), step = next - clock.time;
        double rate = advance_tubes(&flood, &throughput, clock.time, step, water_cut), before = oil;
        oil = oil_produced(&flood);
        water_cut = rate > 0 ? 1 - (oil - before) / (rate * step) : water_cut;
        injected += rate * step;
        clock.time = next;
    }
    free(well_pressure);
    displacement_free(&flood.displacement);
    free(flood.tubes);
    return (Forecast){oil / clock.fluid.volume_factor[OIL], in_place > 0 ? oil / in_place : 0,
                      injected / diagnosis->pore_volume};
}
