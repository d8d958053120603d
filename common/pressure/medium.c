#include "pressure/medium.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "model/contents.h"
#include "model/traits.h"
#include "pressure/injectivity.h"
#include "pressure/weights.h"

#include <math.h>
#include <stdlib.h>

static double *copy_fields(const State *state, const double *fields, int count)
{
    return fields ? duplicate(fields, (int64_t)count * state->domain.size, sizeof *fields) : NULL;
}

/* Without their own fields, the phases have the densities of the reference. */
static double *densities_of(const State *state, const double *of_phases, const double *saturation)
{
    if (!fluid_has_gravity(&state->model.fluid) || state->model.grid.warped)
        return NULL;
    double *density = domain_fields(&state->domain, 1), last = -1;
    for (Cell c = 0; c < state->domain.size; c++) {
        if (saturation[c] == last && cells_are_alike(state)) {
            density[c] = density[c - 1];
            continue;
        }
        double phase[PHASES];
        for (int64_t p = 0; p < PHASES; p++)
            phase[p] =
                of_phases ? of_phases[p * state->domain.size + c] : state->model.fluid.density[p];
        double fraction = cell_share(state, c, last = saturation[c]).value;
        density[c] = phase[OIL] + fraction * (phase[WATER] - phase[OIL]);
    }
    return density;
}

static double *mobilities_of(const State *state, const Medium *medium)
{
    const double *saturation = medium->saturation, *factor = state->carry.mobility_factor;
    const double *fluidity = medium->fluidity;
    double *mobility = domain_fields(&state->domain, 1), last = -1;
    Sloped phase[PHASES] = {{0}};
    for (Cell c = 0; c < state->domain.size; c++) {
        if (saturation[c] != last || !cells_are_alike(state))
            cell_mobility(state, c, last = saturation[c], phase);
        for (int64_t p = 0; p < PHASES; p++)
            mobility[c] += phase[p].value * (fluidity ? fluidity[p * state->domain.size + c] : 1);
        mobility[c] *= factor && factor[c] > 0 ? factor[c] : 1;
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
    double *later = duplicate(now, state->domain.size, sizeof *now), range[2];
    for (Cell c = 0; rate && c < state->domain.size; c++) {
        if (rate[c] == 0)
            continue;
        cell_range(state, c, range);
        later[c] = clamp(now[c] + 0.5 * step * rate[c], lesser(now[c], range[0]),
                         greater(now[c], range[1]));
    }
    return later;
}

/* Lifting a contact adds weight. If the pressure learnt that a step later, a level contact would
 * grow waves, so the weight enters at once, as a resistance. A flow q brings the cell the water
 * q dt (f below - f above), and its density follows by f'. */
static double *lift_along(const State *state, const double *density, int a, double step)
{
    const Domain *domain = &state->domain;
    const Fluid *fluid = &state->model.fluid;
    double *lift = domain_fields(domain, 1);
    int stride = domain->stride[a];
    for (Walk w = walk_cells(domain); walk_next(&w);) {
        Cell c = w.cell;
        Cell low = is_rock(state, c - stride) ? c - stride : c;
        Cell high = is_rock(state, c + stride) ? c + stride : c;
        double stable = fluid->gravity[a] * (density[high] - density[low]);
        if (stable <= 0 || !is_rock(state, c))
            continue;

        lift[c] = step * stable * grid_width(domain->grid, a, w.at[a]) *
                  weights_steepness(state, c) / state_pore_volume(state, c, w.at);
    }
    domain_exchange(domain, lift, 1);
    return lift;
}

/* A cell would hold V(p) = 1 / (s / water's capacity + (1 - s) / oil's), at its share s of water.
 * That is made linear. It is set against what the cell does hold, which makes good the last step's
 * error. */
static void set_storage(Medium *medium, const State *state, Cell c, double pores,
                        const Sloped capacity[PHASES])
{
    Content content = content_of(state, state->capacity, c, 0, state->saturation[c]);
    double filled = 0;   /* the pores that a unit volume fills */
    double yielding = 0; /* and their fall with the pressure */
    for (int p = 0; p < PHASES; p++) {
        double own = (p == WATER ? content.share : 1 - content.share) / capacity[p].value;
        filled += own;
        yielding += own * capacity[p].slope / capacity[p].value;
    }
    double volume = pores / filled;
    double slope = volume * greater(yielding / filled, LEAST_COMPRESSIBILITY);
    medium->storage[c] = slope / medium->step;
    medium->resting[c] = medium->pressure[c] + (content.volume - volume) / slope;
}

static Squeeze squeeze_cell(Medium *medium, const State *state, Cell c)
{
    Squeeze squeeze = squeeze_of(state, c, medium->pressure[c]);
    for (int64_t p = 0; p < PHASES; p++) {
        medium->fluidity[p * state->domain.size + c] =
            is_rock(state, c) ? squeeze.fluidity[p].value : 1;
        medium->phase_density[p * state->domain.size + c] = squeeze.density[p].value;
    }
    return squeeze;
}

/* What the pressure before the step decides. */
static Medium medium_under(const State *state, const double *pressure)
{
    const Domain *domain = &state->domain;
    Medium medium = {.step = model_next_time(&state->model, 0) - state->model.time};
    if (!state->capacity) {
        medium.pressure = state_is_plain(state) ? NULL : copy_fields(state, pressure, 1);
        return medium;
    }
    medium.pressure = duplicate(pressure, domain->size, sizeof *pressure);
    medium.storage = domain_fields(domain, 1);
    medium.resting = domain_fields(domain, 1);
    medium.fluidity = domain_fields(domain, PHASES);
    medium.phase_density = domain_fields(domain, PHASES);
    for (Walk w = walk_cells(domain); walk_next(&w);) {
        Squeeze squeeze = squeeze_cell(&medium, state, w.cell);
        if (is_rock(state, w.cell))
            set_storage(&medium, state, w.cell, state_pore_volume(state, w.cell, w.at),
                        squeeze.capacity);
    }
    for (Cell c = 0; c < domain->size; c++)
        if (medium.fluidity[c] == 0) /* a ghost */
            squeeze_cell(&medium, state, c);
    return medium;
}

/* Takes over `forecast`, the saturation of the mobilities. The weights are those of `saturation`.
 */
static void fill(Medium *medium, const State *state, double *forecast, const double *saturation,
                 bool lifts)
{
    medium->saturation = forecast;
    medium->mobility = mobilities_of(state, medium);
    medium->density = densities_of(state, medium->phase_density, saturation);
    if (!state_is_plain(state))
        weights_of_links(medium, state, saturation, lifts);
}

static Medium forecast_from(const State *state, const double *pressure)
{
    const Model *model = &state->model;
    bool lifts = model->method.transport != TRANSPORT_PAPER && fluid_has_gravity(&model->fluid);
    Medium medium = medium_under(state, pressure);
    fill(&medium, state, forecast_saturation(state, medium.step), state->saturation, lifts);
    if (!lifts || model->grid.warped)
        return medium;
    double *density = densities_of(state, NULL, state->saturation); /* squeezing lifts nothing */
    for (int a = 0; a < AXES; a++)
        if (model->fluid.gravity[a] != 0 && grid_is_active(&model->grid, a))
            medium.lift[a] = lift_along(state, density, a, medium.step);
    free(density);
    return medium;
}

Medium medium_forecast(const State *state)
{
    return forecast_from(state, state->carry.pressure);
}

Medium medium_recall(const State *state)
{
    double *guess = field_read_optional(state->input, &state->domain, "pressure_guess");
    Medium medium = forecast_from(state, guess || !state->capacity ? guess : state->carry.pressure);
    free(guess);
    return medium;
}

Medium medium_revise(const Medium *forecast, const State *state, const double *saturation)
{
    Medium medium = {.step = forecast->step,
                     .pressure = copy_fields(state, forecast->pressure, 1),
                     .storage = copy_fields(state, forecast->storage, 1),
                     .resting = copy_fields(state, forecast->resting, 1),
                     .fluidity = copy_fields(state, forecast->fluidity, PHASES),
                     .phase_density = copy_fields(state, forecast->phase_density, PHASES)};
    fill(&medium, state, copy_fields(state, saturation, 1), saturation, false);
    for (int a = 0; a < AXES; a++)
        medium.lift[a] = copy_fields(state, forecast->lift[a], 1);
    ways_copy(&state->domain, forecast->link_lift, medium.link_lift);
    return medium;
}

Medium medium_frozen(const State *state)
{
    Medium medium = medium_under(state, state->carry.pressure);
    fill(&medium, state, copy_fields(state, state->saturation, 1), state->saturation, false);
    return medium;
}

Medium medium_of_rock(const State *state)
{
    Medium medium = {.mobility = domain_fields(&state->domain, 1)};
    for (Cell c = 0; c < state->domain.size; c++)
        medium.mobility[c] = 1;
    if (!state_is_plain(state))
        domain_ways(&state->domain, medium.weight);
    return medium;
}

void medium_free(Medium *medium)
{
    double *fields[] = {medium->saturation, medium->mobility,     medium->density,
                        medium->pressure,   medium->storage,      medium->resting,
                        medium->fluidity,   medium->phase_density};
    for (int i = 0; i < COUNT_OF(fields); i++)
        free(fields[i]);
    for (int a = 0; a < AXES; a++)
        free(medium->lift[a]);
    ways_free(medium->weight);
    ways_free(medium->link_lift);
}

void medium_weigh_wells(const Medium *medium, const State *state, const double *rate, Wells *wells)
{
    const Model *model = &state->model;
    double *gain = allocate(model->well_count, sizeof *gain);
    for (int w = 0; w < model->well_count && state->carry.well_gain; w++)
        gain[w] = state->carry.well_gain[w] +
                  (rate ? medium->step * rate[w] / model->fluid.volume_factor[WATER] : 0);
    double time = model->time + (rate ? medium->step : 0);
    inflow_weigh(wells, state,
                 &(Conditions){medium->saturation, medium->pressure, gain, time, medium->step});
    free(gain);
    if (time == 0 || model->method.transport == TRANSPORT_PAPER)
        return;
    Perforation *end = wells->perforations + wells->count + wells->blocked;
    for (Perforation *p = wells->perforations; p < end; p++)
        p->conductance *= injectivity_factor(state, p, medium->saturation[p->cell]);
}

void medium_write(Output *output, const Domain *domain, const Medium *medium)
{
    field_write_optional(output, domain, "pressure_guess", medium->pressure);
}
