#include "pressure/coefficients.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "pressure/buoyancy.h"
#include "state/cell_props.h"
#include "state/contents.h"
#include "wells/injectivity.h"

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
        if (fluidity && medium->fraction)
            medium->fraction[c] = phase[WATER].value * fluidity[c] / mobility[c];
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

/* At its share s of water, a cell holds V(p) = pores / (s / water's capacity + (1 - s) / oil's). */
static void linearise_volume(Medium *medium, const State *state, Cell c,
                             const Sloped capacity[PHASES])
{
    double share = content_of(state, state->capacity, c, 0, state->saturation[c]).share;
    double filled = 0;   /* the pores that a unit volume fills */
    double yielding = 0; /* and their fall with the pressure */
    for (int p = 0; p < PHASES; p++) {
        double own = (p == WATER ? share : 1 - share) / capacity[p].value;
        filled += own;
        yielding += own * capacity[p].slope / capacity[p].value;
    }
    medium->volume[c] = state->pore_volume[c] / filled;
    medium->compliance[c] = medium->volume[c] * greater(yielding / filled, LEAST_COMPRESSIBILITY);
    medium->swelling[c] = (1 / capacity[OIL].value - 1 / capacity[WATER].value) / filled;
}

void medium_set_step(Medium *medium, const State *state, double time, double length)
{
    medium->time = time;
    medium->length = length;
    for (Cell c = 0; medium->storage && c < state->domain.size; c++)
        medium->storage[c] = medium->compliance[c] / length;
}

static void squeeze_cell(Medium *medium, const State *state, Cell c)
{
    int64_t size = state->domain.size;
    if (!is_rock(state, c)) {
        medium->fluidity[c] = medium->fluidity[size + c] = 1;
        return;
    }
    Squeeze squeeze = squeeze_of(state, c, medium->pressure[c]);
    for (int p = 0; p < PHASES; p++) {
        medium->fluidity[p * size + c] = squeeze.fluidity[p].value;
        medium->phase_density[p * size + c] = squeeze.density[p].value;
    }
    linearise_volume(medium, state, c, squeeze.capacity);
}

static double *injected_so_far(const State *state)
{
    const double *gain = state->carry.well_gain;
    int count = state->model.well_count;
    return gain ? duplicate(gain, count, sizeof *gain) : allocate(count, sizeof *gain);
}

/* What the pressure decides. */
static Medium medium_under(const State *state, const double *pressure)
{
    const Domain *domain = &state->domain;
    Medium medium = {.step = model_step_length(&state->model),
                     .injected = injected_so_far(state),
                     .unflooded = state->model.time == 0 && !state->carry.saturation_rate};
    if (state->capacity || !state_is_plain(state))
        medium.pressure = copy_fields(state, pressure, 1);
    if (state->capacity) {
        double **fields[] = {&medium.volume,  &medium.compliance, &medium.swelling,
                             &medium.storage, &medium.resting,    &medium.fraction};
        for (int i = 0; i < COUNT_OF(fields); i++)
            *fields[i] = domain_fields(domain, 1);
        medium.fluidity = domain_fields(domain, PHASES);
        medium.phase_density = domain_fields(domain, PHASES);
        for (Cell c = 0; c < domain->size; c++)
            squeeze_cell(&medium, state, c);
    }
    medium_set_step(&medium, state, state->model.time, medium.step);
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

Medium medium_forecast(const State *state, const double *pressure)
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

Medium medium_recall(const State *state)
{
    double *guess = field_read_optional(state->input, &state->domain, "pressure_guess");
    bool own = guess || !model_stores_fluid(&state->model);
    Medium medium = medium_forecast(state, own ? guess : state->carry.pressure);
    free(guess);
    return medium;
}

Medium medium_revise(const Medium *forecast, const State *state, const double *saturation)
{
    Medium medium = {.step = forecast->step,
                     .time = forecast->time,
                     .length = forecast->length,
                     .injected = injected_so_far(state),
                     .pressure = copy_fields(state, forecast->pressure, 1),
                     .storage = copy_fields(state, forecast->storage, 1),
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
    double *fields[] = {medium->injected,     medium->saturation, medium->mobility,
                        medium->density,      medium->pressure,   medium->volume,
                        medium->compliance,   medium->swelling,   medium->storage,
                        medium->resting,      medium->fraction,   medium->fluidity,
                        medium->phase_density};
    for (int i = 0; i < COUNT_OF(fields); i++)
        free(fields[i]);
    for (int a = 0; a < AXES; a++)
        free(medium->lift[a]);
    ways_free(medium->weight);
    ways_free(medium->link_lift);
    *medium = (Medium){0};
}

void medium_weigh_wells(const Medium *medium, const State *state, Wells *wells)
{
    inflow_weigh(wells, state,
                 &(Conditions){medium->saturation, medium->pressure, medium->injected, medium->time,
                               medium->length});
    if (medium->unflooded || state->model.method.transport == TRANSPORT_PAPER)
        return;
    Perforation *end = wells->perforations + wells->count + wells->blocked;
    for (Perforation *p = wells->perforations; p < end; p++)
        p->conductance *= injectivity_factor(state, p, medium->saturation[p->cell]);
}

void medium_reweigh_wells(const Medium *medium, const State *state, Wells *wells)
{
    double *pressure = duplicate(wells->pressure, state->model.well_count, sizeof *pressure);
    medium_weigh_wells(medium, state, wells);
    free(wells->pressure);
    wells->pressure = pressure;
}

void medium_write(Output *output, const Domain *domain, const Medium *medium)
{
    field_write_optional(output, domain, "pressure_guess", medium->pressure);
}
