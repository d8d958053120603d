#include "pressure/medium.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

static double *copy_field(const State *state, const double *field)
{
    return field ? duplicate(field, state->domain.size, sizeof *field) : NULL;
}

static double *densities_of(const State *state, const double *saturation)
{
    const Fluid *fluid = &state->model.fluid;
    if (!fluid_has_gravity(fluid))
        return NULL;
    double *density = domain_fields(&state->domain, 1), last = -1, fraction = 0;
    for (Cell c = 0; c < state->domain.size; c++) {
        if (saturation[c] != last)
            fraction = fractional_flow(fluid, last = saturation[c]);
        density[c] = fluid->density[OIL] + fraction * (fluid->density[WATER] - fluid->density[OIL]);
    }
    return density;
}

static double *mobilities_of(const State *state, const double *saturation, const double *factor)
{
    double *mobility = domain_fields(&state->domain, 1), last = -1, phase[PHASES] = {0};
    for (Cell c = 0; c < state->domain.size; c++) {
        if (saturation[c] != last)
            fluid_mobility(&state->model.fluid, last = saturation[c], phase, NULL);
        mobility[c] = (phase[WATER] + phase[OIL]) * (factor ? factor[c] : 1);
    }
    return mobility;
}

static bool is_rock(const State *state, Cell cell)
{
    return state->porosity[cell] > 0;
}

/* Mobilities from the middle of the step make the splitting second order in time. The forecast is
 * an extrapolation, so it is kept within the saturations that flow can bring. */
static double *forecast_saturation(const State *state, double step)
{
    const double *now = state->saturation, *rate = state->carry.saturation_rate;
    double *later = copy_field(state, now), range[2];
    fluid_mobile_range(&state->model.fluid, range);
    for (Cell c = 0; rate && c < state->domain.size; c++)
        later[c] = clamp(now[c] + 0.5 * step * rate[c], lesser(now[c], range[0]),
                         greater(now[c], range[1]));
    return later;
}

static double fraction_slope(const Fluid *fluid, double saturation)
{
    double mobility[PHASES], slope[PHASES];
    fluid_mobility(fluid, saturation, mobility, slope);
    double total = mobility[WATER] + mobility[OIL];
    return (slope[WATER] * mobility[OIL] - slope[OIL] * mobility[WATER]) / (total * total);
}

/* Lifting a contact adds weight. If the pressure learnt that a step later, a level contact would
 * grow waves, so the weight enters at once, as a resistance. A flow q brings the cell the water
 * q dt (f below - f above), and its density follows by f'. A chord stands in where f' vanishes. */
static double *lift_along(const State *state, const double *density, int a, double step)
{
    const Domain *domain = &state->domain;
    const Fluid *fluid = &state->model.fluid;
    double *lift = domain_fields(domain, 1), range[2];
    fluid_mobile_range(fluid, range);
    int stride = domain->stride[a];
    for (Walk w = walk_cells(domain); walk_next(&w);) {
        Cell c = w.cell;
        Cell low = is_rock(state, c - stride) ? c - stride : c;
        Cell high = is_rock(state, c + stride) ? c + stride : c;
        double stable = fluid->gravity[a] * (density[high] - density[low]);
        if (stable <= 0 || !is_rock(state, c))
            continue;
        double slope =
            greater(fraction_slope(fluid, state->saturation[c]), 0.5 / (range[1] - range[0]));
        lift[c] = step * stable * grid_width(domain->grid, a, w.at[a]) * slope /
                  state_pore_volume(state, c, w.at);
    }
    domain_exchange(domain, lift, 1);
    return lift;
}

Medium medium_forecast(const State *state)
{
    const Model *model = &state->model;
    double step = model_next_time(model, 0) - model->time;
    Medium medium = {.saturation = forecast_saturation(state, step)};
    medium.mobility = mobilities_of(state, medium.saturation, state->carry.mobility_factor);
    medium.density = densities_of(state, state->saturation);
    for (int a = 0; a < AXES && model->method.transport != TRANSPORT_PAPER; a++)
        if (model->fluid.gravity[a] != 0 && grid_is_active(&model->grid, a))
            medium.lift[a] = lift_along(state, medium.density, a, step);
    return medium;
}

Medium medium_revise(const Medium *forecast, const State *state, const double *saturation)
{
    Medium medium = {.saturation = copy_field(state, saturation),
                     .mobility = mobilities_of(state, saturation, state->carry.mobility_factor),
                     .density = densities_of(state, saturation)};
    for (int a = 0; a < AXES; a++)
        medium.lift[a] = copy_field(state, forecast->lift[a]);
    return medium;
}

Medium medium_frozen(const State *state)
{
    return medium_revise(&(Medium){0}, state, state->saturation);
}

void medium_free(Medium *medium)
{
    free(medium->saturation);
    free(medium->mobility);
    free(medium->density);
    for (int a = 0; a < AXES; a++)
        free(medium->lift[a]);
}
