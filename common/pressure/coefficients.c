#include "pressure/coefficients.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "state/cell_props.h"
#include "state/contents.h"
#include "wells/inflow.h"

#include <stdlib.h>

static double *copy_fields(const State *state, const double *fields, int count)
{
    return fields ? duplicate(fields, (int64_t)count * state->domain.size, sizeof *fields) : NULL;
}

/* Without their own fields, the phases have the densities of the reference. */
static double *densities_of(const State *state, const double *of_phases, const double *saturation)
{
    if (!fluid_has_gravity(&state->model.fluid) || state->model.grid.corner_point)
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
        double fraction = cell_fractional_flow(state, c, last = saturation[c]).value;
        density[c] = phase[OIL] + fraction * (phase[WATER] - phase[OIL]);
    }
    return density;
}

static double *phase_mobilities_of(const State *state, const double *saturation)
{
    double *mobility = domain_fields(&state->domain, PHASES), last = -1;
    Dual phase[PHASES] = {{0}};
    for (Cell c = 0; c < state->domain.size; c++) {
        if (saturation[c] != last || state->model.rock_type_count > 0)
            cell_mobility(state, c, last = saturation[c], phase);
        for (int64_t p = 0; p < PHASES; p++)
            mobility[p * state->domain.size + c] = phase[p].value;
    }
    return mobility;
}

static double *mobilities_of(const State *state, const Coefficients *coeffs)
{
    const double *factor = state->previous.mobility_factor, *phase = coeffs->phase_mobility;
    const double *multiplier = coeffs->mobility_multiplier;
    int64_t size = state->domain.size;
    double *mobility = domain_fields(&state->domain, 1);
    for (Cell c = 0; c < size; c++) {
        for (int64_t i = c; i < PHASES * size; i += size)
            mobility[c] += phase[i] * (multiplier ? multiplier[i] : 1);
        if (multiplier && coeffs->fraction)
            coeffs->fraction[c] = phase[c] * multiplier[c] / mobility[c];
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
    const double *now = state->saturation, *rate = state->previous.saturation_rate;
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

/* Raising an oil-water contact adds weight to the column. If the pressure saw that weight only a
 * step later, a level contact would grow waves. So it enters at once, as a resistance: a flow q
 * brings a cell the water q dt (f below - f above), and the density of what flows follows by f'. */
static double *buoyancy_along(const State *state, const double *density, int a, double step)
{
    const Domain *domain = &state->domain;
    const Fluid *fluid = &state->model.fluid;
    double *buoyancy = domain_fields(domain, 1);
    int stride = domain->stride[a];
    for (Walk w = walk_cells(domain); walk_next(&w);) {
        Cell c = w.cell;
        Cell low = is_rock(state, c - stride) ? c - stride : c;
        Cell high = is_rock(state, c + stride) ? c + stride : c;
        double stable = fluid->gravity[a] * (density[high] - density[low]);
        if (stable <= 0 || !is_rock(state, c))
            continue;

        buoyancy[c] = step * stable * grid_width(domain->grid, a, w.at[a]) *
                      fractional_flow_slope(state, c) / state->pore_volume[c];
    }
    domain_exchange(domain, buoyancy, 1);
    return buoyancy;
}

/* A cell that is not a box takes the larger of its two faces'. */
static double *buoyancy_of_faces(const State *state, const double *of_faces, int a)
{
    double *buoyancy = domain_fields(&state->domain, 1);
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        buoyancy[w.cell] = greater(of_faces[w.cell], of_faces[w.cell + state->domain.stride[a]]);
    domain_exchange(&state->domain, buoyancy, 1);
    return buoyancy;
}

/* At its share s of water, a cell holds V(p) = pores / (s / water's capacity + (1 - s) / oil's). */
static void linearise_volume(Coefficients *coeffs, const State *state, Cell c,
                             const Dual capacity[PHASES])
{
    double share = content_of(state, state->capacity, c, 0, state->saturation[c]).share;
    double filled = 0;   /* the pores that a unit volume fills */
    double yielding = 0; /* and their fall with the pressure */
    for (int p = 0; p < PHASES; p++) {
        double own = (p == WATER ? share : 1 - share) / capacity[p].value;
        filled += own;
        yielding += own * capacity[p].slope / capacity[p].value;
    }
    coeffs->volume[c] = state->pore_volume[c] / filled;
    coeffs->compliance[c] = coeffs->volume[c] * greater(yielding / filled, LEAST_COMPRESSIBILITY);
    coeffs->swelling[c] = (1 / capacity[OIL].value - 1 / capacity[WATER].value) / filled;
}

void coefficients_set_step(Coefficients *coeffs, const State *state, double time, double length)
{
    coeffs->time = time;
    coeffs->length = length;
    for (Cell c = 0; coeffs->storage && c < state->domain.size; c++)
        coeffs->storage[c] = coeffs->compliance[c] / length;
}

static void set_pvt_factors(Coefficients *coeffs, const State *state, Cell c)
{
    int64_t size = state->domain.size;
    if (!is_rock(state, c)) {
        coeffs->mobility_multiplier[c] = coeffs->mobility_multiplier[size + c] = 1;
        return;
    }
    PvtFactors pvt_factors = cell_pvt_factors(state, c, coeffs->pressure[c]);
    for (int p = 0; p < PHASES; p++) {
        coeffs->mobility_multiplier[p * size + c] = pvt_factors.mobility_multiplier[p].value;
        coeffs->phase_density[p * size + c] = pvt_factors.density[p].value;
    }
    linearise_volume(coeffs, state, c, pvt_factors.capacity);
}

static double *injected_so_far(const State *state)
{
    double *gain = allocate(state->model.well_count, sizeof *gain);
    for (int w = 0; state->previous.well_volume && w < state->model.well_count; w++)
        gain[w] = net_inflow_of(state->previous.well_volume[w]);
    return gain;
}

/* Sets the coefficients that depend on the pressure. */
static Coefficients coefficients_under(const State *state, const double *pressure)
{
    const Domain *domain = &state->domain;
    Coefficients coeffs = {.step = model_step_length(&state->model),
                           .injected = injected_so_far(state),
                           .unflooded = state->model.time == 0 && !state->previous.saturation_rate};
    if (state->capacity || !state_is_plain(state))
        coeffs.pressure = copy_fields(state, pressure, 1);
    if (state->capacity) {
        double **fields[] = {&coeffs.volume,  &coeffs.compliance, &coeffs.swelling,
                             &coeffs.storage, &coeffs.resting,    &coeffs.fraction};
        for (int i = 0; i < COUNT_OF(fields); i++)
            *fields[i] = domain_fields(domain, 1);
        coeffs.mobility_multiplier = domain_fields(domain, PHASES);
        coeffs.phase_density = domain_fields(domain, PHASES);
        for (Cell c = 0; c < domain->size; c++)
            set_pvt_factors(&coeffs, state, c);
    }
    coefficients_set_step(&coeffs, state, state->model.time, coeffs.step);
    return coeffs;
}

/* Sets what follows from both the curves' values and the pressure. */
static void combine(Coefficients *coeffs, const State *state, const double *saturation)
{
    coeffs->mobility = mobilities_of(state, coeffs);
    coeffs->density = densities_of(state, coeffs->phase_density, saturation);
    if (coeffs->weighed)
        buoyancy_of_connections(coeffs, state);
}

/* Takes over `forecast`, the saturation of the mobilities. The weights are those of `saturation`.
 */
static void fill(Coefficients *coeffs, const State *state, double *forecast,
                 const double *saturation, bool buoyancy)
{
    coeffs->saturation = forecast;
    coeffs->phase_mobility = phase_mobilities_of(state, forecast);
    if (!state_is_plain(state))
        buoyancy_weigh(coeffs, state, saturation, buoyancy);
    combine(coeffs, state, saturation);
}

static void copy_resistances(Coefficients *coeffs, const State *state, const Coefficients *from)
{
    for (int a = 0; a < AXES; a++)
        coeffs->buoyancy[a] = copy_fields(state, from->buoyancy[a], 1);
    connection_values_copy(&state->domain, from->connection_buoyancy, coeffs->connection_buoyancy);
}

Coefficients coefficients_forecast(const State *state, const double *pressure)
{
    const Model *model = &state->model;
    bool buoyancy = model->method.transport != TRANSPORT_PAPER && fluid_has_gravity(&model->fluid);
    Coefficients coeffs = coefficients_under(state, pressure);
    fill(&coeffs, state, forecast_saturation(state, coeffs.step), state->saturation, buoyancy);
    for (int a = 0; a < AXES && buoyancy && state->whole_face; a++)
        if (grid_is_active(&model->grid, a))
            coeffs.buoyancy[a] = buoyancy_of_faces(state, coeffs.connection_buoyancy[a], a);
    if (!buoyancy || model->grid.corner_point)
        return coeffs;
    double *density =
        densities_of(state, NULL, state->saturation); /* compression raises no contact */
    for (int a = 0; a < AXES; a++)
        if (model->fluid.gravity[a] != 0 && grid_is_active(&model->grid, a))
            coeffs.buoyancy[a] = buoyancy_along(state, density, a, coeffs.step);
    free(density);
    return coeffs;
}

Coefficients coefficients_follow(const Coefficients *forecast, const State *state,
                                 const double *pressure)
{
    Coefficients coeffs = coefficients_under(state, pressure);
    coeffs.saturation = copy_fields(state, forecast->saturation, 1);
    coeffs.phase_mobility = copy_fields(state, forecast->phase_mobility, PHASES);
    if (forecast->weighed)
        coeffs.weighed = duplicate(forecast->weighed, state->domain.size, sizeof(CurveValues));
    copy_resistances(&coeffs, state, forecast);
    combine(&coeffs, state, state->saturation);
    return coeffs;
}

Coefficients coefficients_recall(const State *state)
{
    double *guess = field_read_optional(state->input, &state->domain, "pressure_guess");
    bool own = guess || !model_stores_fluid(&state->model);
    Coefficients coeffs = coefficients_forecast(state, own ? guess : state->previous.pressure);
    free(guess);
    return coeffs;
}

Coefficients coefficients_revise(const Coefficients *forecast, const State *state,
                                 const double *saturation)
{
    Coefficients coeffs = {.step = forecast->step,
                           .time = forecast->time,
                           .length = forecast->length,
                           .injected = injected_so_far(state),
                           .pressure = copy_fields(state, forecast->pressure, 1),
                           .storage = copy_fields(state, forecast->storage, 1),
                           .mobility_multiplier =
                               copy_fields(state, forecast->mobility_multiplier, PHASES),
                           .phase_density = copy_fields(state, forecast->phase_density, PHASES)};
    fill(&coeffs, state, copy_fields(state, saturation, 1), saturation, false);
    copy_resistances(&coeffs, state, forecast);
    return coeffs;
}

Coefficients coefficients_frozen(const State *state)
{
    Coefficients coeffs = coefficients_under(state, state->previous.pressure);
    fill(&coeffs, state, copy_fields(state, state->saturation, 1), state->saturation, false);
    return coeffs;
}

Coefficients coefficients_of_rock(const State *state)
{
    Coefficients coeffs = {.mobility = domain_fields(&state->domain, 1)};
    for (Cell c = 0; c < state->domain.size; c++)
        coeffs.mobility[c] = 1;
    if (!state_is_plain(state))
        domain_connection_values(&state->domain, coeffs.weight);
    return coeffs;
}

void coefficients_free(Coefficients *coeffs)
{
    double *fields[] = {coeffs->injected,      coeffs->saturation,    coeffs->mobility,
                        coeffs->density,       coeffs->pressure,      coeffs->volume,
                        coeffs->compliance,    coeffs->swelling,      coeffs->storage,
                        coeffs->resting,       coeffs->fraction,      coeffs->mobility_multiplier,
                        coeffs->phase_density, coeffs->phase_mobility};
    free(coeffs->weighed);
    for (int i = 0; i < COUNT_OF(fields); i++)
        free(fields[i]);
    for (int a = 0; a < AXES; a++)
        free(coeffs->buoyancy[a]);
    connection_values_free(coeffs->weight);
    connection_values_free(coeffs->connection_buoyancy);
    *coeffs = (Coefficients){0};
}

void coefficients_evaluate_wells(const Coefficients *coeffs, const State *state, Wells *wells)
{
    inflow_evaluate(wells, state,
                    &(Conditions){coeffs->saturation, coeffs->pressure, coeffs->injected,
                                  coeffs->time, coeffs->length});
    if (coeffs->unflooded || state->model.method.transport == TRANSPORT_PAPER)
        return;
    Perforation *end = wells->perforations + wells->count + wells->blocked;
    for (Perforation *p = wells->perforations; p < end; p++)
        p->conductance *= injectivity_factor(state, p, coeffs->saturation[p->cell]);
}

void coefficients_reevaluate_wells(const Coefficients *coeffs, const State *state, Wells *wells)
{
    double *pressure = duplicate(wells->pressure, state->model.well_count, sizeof *pressure);
    coefficients_evaluate_wells(coeffs, state, wells);
    free(wells->pressure);
    wells->pressure = pressure;
}

void coefficients_write(Output *output, const Domain *domain, const Coefficients *coeffs)
{
    field_write_optional(output, domain, "pressure_guess", coeffs->pressure);
}
