/* Going forward, a disturbance would pass these stages in a period. This takes them in reverse.
 *
 * 1. Changes of the rock, and of the mobility by the saturation at the start, push on each flow.
 * 2. The pressure responds, so that the cells balance again.
 * 3. A change of a flow brings its cell water, by the difference of f along it. That goes linearly
 * from the start to the end.
 * 4. The change of the saturation is carried along the flow, and out of the producers. */
#include "adjoint/worth.h"

#include "base/memory.h"
#include "base/team.h"

#include <math.h>

/* The linearisation is far rougher than these. */
static const double CARRYING_TOLERANCE = 1e-4, PRESSURE_TOLERANCE = 1e-3;

typedef struct {
    Worth *worth;
    const Period *period;
    const Weights *weights;
    double *water[MOMENTS]; /* the worth of water that comes in the period, shared between the two
                               by the nearness in time */
    double *of_flux[FAMILIES]; /* of a m3/s along each connection... */
    double *of_terminal;       /* ...and into the rock through each terminal, at fixed pressures */
} Reversal;

Worth worth_create(const State *state)
{
    const Domain *domain = &state->domain;
    Worth worth = {.water = domain_fields(domain, 1),
                   .pressure = domain_fields(domain, 1),
                   .aquifer = allocate(state->model.well_count, sizeof(double)),
                   .volume =
                       allocate((int64_t)domain->size + state->model.well_count, sizeof(double)),
                   .by_pores = domain_fields(domain, 1),
                   .by_permeability = domain_fields(domain, AXES)};
    domain_connection_values(domain, worth.by_connection);
    return worth;
}

void worth_free(Worth *worth)
{
    double *arrays[] = {worth->water,  worth->pressure, worth->aquifer,
                        worth->volume, worth->by_pores, worth->by_permeability};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    connection_values_free(worth->by_connection);
}

/* Of a m3 of a phase that enters the rock through a terminal, by what the probe books. A well books
 * the sum of its perforations. */
static double booked(const Reversal *reversal, const Terminal *terminal, int phase)
{
    const Model *model = &reversal->period->state->model;
    const double *weight = reversal->weights->volume[terminal->account],
                 *factor = model->fluid.volume_factor;
    if (model_account_is_bore(model, terminal->account) ? model->wells[terminal->well].injects
                                                        : terminal->rate > 0)
        return weight[WATER_INJECTED] / factor[WATER];
    return -weight[phase == WATER ? WATER_PRODUCED : OIL_PRODUCED] / factor[phase];
}

static void carry_back(const Reversal *reversal)
{
    double *water = reversal->worth->water;
    const Period *period = reversal->period;
    const Domain *domain = &period->state->domain;
    const UpwindSystem *system = &period->carrying;
    double *right = domain_fields(domain, 2), *tolerance = right + domain->size;
    for (int step = 0; step < CARRYING_STEPS; step++) {
        double largest = 0;
        for (const Cell *c = system->order; c < system->order + system->count; c++)
            right[*c] = period->state->pore_volume[*c] * water[*c];
        for (const Terminal *t = period->terminals; t < period->terminals + period->terminal_count;
             t++)
            right[t->cell] += period->length / CARRYING_STEPS * lesser(t->rate, 0) *
                              period->speed[t->cell] *
                              (booked(reversal, t, WATER) - booked(reversal, t, OIL));
        for (const Cell *c = system->order; c < system->order + system->count; c++)
            largest = greater(largest, fabs(right[*c]) / system->diagonal[*c]);
        if ((largest = team_largest(largest)) == 0)
            break;
        for (const Cell *c = system->order; c < system->order + system->count; c++)
            tolerance[*c] = CARRYING_TOLERANCE * largest * system->diagonal[*c];
        bicgstab_solve(system, right, tolerance, water); /* one that falls short is near enough */
        double late = 1 - (step + 0.5) / CARRYING_STEPS;
        for (Cell c = 0; c < domain->size; c++) {
            reversal->water[AT_START][c] += (1 - late) * water[c] / CARRYING_STEPS;
            reversal->water[AT_END][c] += late * water[c] / CARRYING_STEPS;
        }
    }
    free(right);
}

/* Of a m3/s that enters a cell with these shares of water, at both moments. */
static double inflow_worth(const Reversal *reversal, Cell cell, double at_start, double at_end)
{
    const Period *period = reversal->period;
    return period->length *
           ((at_start - period->fraction[AT_START][cell]) * reversal->water[AT_START][cell] +
            (at_end - period->fraction[AT_END][cell]) * reversal->water[AT_END][cell]);
}

/* Larger pores slow a cell's saturation just as smaller inflows would. */
static void value_flows(const Reversal *reversal)
{
    const Period *period = reversal->period;
    for (ConnectionWalk l = walk_connections(&period->state->domain); connection_next(&l);) {
        bool forward = period->velocity.flux[l.family][l.place] > 0;
        Cell from = l.cell[!forward];
        double worth = inflow_worth(reversal, l.cell[forward], period->fraction[AT_START][from],
                                    period->fraction[AT_END][from]);
        reversal->of_flux[l.family][l.place] = forward ? worth : -worth;
        reversal->worth->by_pores[l.cell[forward]] -=
            fabs(period->velocity.flux[l.family][l.place]) * worth;
    }
    for (int i = 0; i < period->terminal_count; i++) {
        const Terminal *t = &period->terminals[i];
        double worth = t->rate > 0 ? inflow_worth(reversal, t->cell, t->entering, t->entering) : 0;
        reversal->worth->by_pores[t->cell] -= t->rate * worth;
        reversal->of_terminal[i] =
            period->length * (t->passing * booked(reversal, t, WATER) +
                              (1 - t->passing) * booked(reversal, t, OIL) +
                              (t->well < 0 ? 0 : reversal->worth->aquifer[t->well])) +
            worth;
    }
}

static bool is_free(const Period *period, const Terminal *terminal)
{
    return terminal->well >= 0 && wells_is_free(&period->wells, terminal->well);
}

/* The system is symmetric, so it is its own transpose. The period after gives the first guess. */
static void solve_for_volume(const Reversal *reversal)
{
    const Period *period = reversal->period;
    const Domain *domain = &period->state->domain;
    const Scheme *scheme = &period->equation->scheme;
    int wells = period->state->model.well_count;
    Krylov krylov = system_two_point(&period->equation->system);
    double *right = allocate(krylov.size, sizeof *right), *of_wells = right + domain->size,
           *volume = reversal->worth->volume;
    for (Walk w = walk_cells(domain); walk_next(&w);)
        right[w.cell] = reversal->worth->pressure[w.cell];
    for (ConnectionWalk l = walk_connections(domain); connection_next(&l);) {
        double worth =
            scheme->transmissibility[l.family][l.place] * reversal->of_flux[l.family][l.place];
        right[l.cell[0]] += worth;
        right[l.cell[1]] -= worth;
    }
    for (int i = 0; i < period->terminal_count; i++) {
        const Terminal *t = &period->terminals[i];
        right[t->cell] -= t->conductance * reversal->of_terminal[i];
        if (t->well >= 0)
            of_wells[t->well] += t->conductance * reversal->of_terminal[i];
    }
    team_sum(of_wells, wells);
    for (int w = 0; w < wells; w++) {
        bool unknown = wells_is_free(&period->wells, w) && team_rank() == 0;
        of_wells[w] = unknown ? of_wells[w] + reversal->weights->pressure[w] : 0;
        volume[domain->size + w] *= unknown;
    }
    domain_clear_ghosts(domain, right, 1);
    domain_clear_ghosts(domain, volume, 1);
    krylov.prefix = "adjoint_";
    krylov.energy_norm = krylov.guessed = true;
    krylov.relative = PRESSURE_TOLERANCE;
    Outcome outcome = krylov_solve(&krylov, right, volume);
    if (!outcome.converged)
        fail("%s: the adjoint pressure did not converge: %s", period->state->model.name,
             outcome.reason);
    team_broadcast(volume + domain->size, wells * sizeof *volume);
    domain_exchange(domain, volume, 1);
    free(right);
}

/* The part of a connection's mobility that is its first cell's: all of it upstream, or between
 * boxes its share of the resistance. */
static double first_cells_part(const Period *period, const ConnectionWalk *l)
{
    const Scheme *scheme = &period->equation->scheme;
    if (scheme->by_connections)
        return period->velocity.flux[l->family][l->place] > 0;
    const double *conductance = scheme->conductance[l->family][l->family];
    return conductance[l->cell[1]] / (conductance[l->cell[0]] + conductance[l->cell[1]]);
}

/* `by_mobility` is a field that gets the derivatives by the logarithms of the cells' mobilities. */
static void credit_connections(const Reversal *reversal, double *by_mobility)
{
    const Period *period = reversal->period;
    const double *volume = reversal->worth->volume, *first = reversal->water[AT_START],
                 *last = reversal->water[AT_END];
    for (ConnectionWalk l = walk_connections(&period->state->domain); connection_next(&l);) {
        if (period->equation->scheme.transmissibility[l.family][l.place] == 0)
            continue;
        Cell from = l.cell[0], to = l.cell[1];
        double push = period->velocity.flux[l.family][l.place] *
                      (reversal->of_flux[l.family][l.place] + volume[to] - volume[from]);
        double part = first_cells_part(period, &l);
        by_mobility[from] += part * push;
        by_mobility[to] += (1 - part) * push;
        double seeped = period->length * period->seepage[l.family][l.place];
        double gained = seeped * (first[to] + last[to]), lost = seeped * (first[from] + last[from]);
        reversal->worth->by_connection[l.family][l.place] += push + gained - lost;
        reversal->worth->by_pores[to] -= gained;
        reversal->worth->by_pores[from] += lost;
    }
}

/* `by_saturation` is a field that gets what a limit on a phase adds. */
static void credit_terminals(const Reversal *reversal, double *by_mobility, double *by_saturation,
                             double *by_control)
{
    const Period *period = reversal->period;
    Worth *worth = reversal->worth;
    int64_t size = period->state->domain.size;
    int wells = period->state->model.well_count;
    const double *of_wells = worth->volume + size;
    for (int i = 0; i < period->terminal_count; i++) {
        const Terminal *t = &period->terminals[i];
        double of_push = reversal->of_terminal[i] + worth->volume[t->cell] -
                         (is_free(period, t) ? of_wells[t->well] : 0);
        by_mobility[t->cell] += t->of_fluid * t->rate * of_push;
        for (int a = 0; a < AXES; a++)
            worth->by_permeability[a * size + t->cell] += t->of_rock[a] * t->rate * of_push;
        if (t->well < 0)
            continue;
        const WellLaw *law = &period->laws[t->well];
        by_control[t->well] += t->conductance * of_push;
        if (t->rate < 0)
            by_saturation[t->cell] -=
                of_wells[t->well] * law->by_cut * t->rate / law->drawn * period->speed[t->cell];
    }
    team_sum(by_control, wells);
    for (int w = 0; w < wells; w++) {
        by_control[w] = wells_is_free(&period->wells, w) ? period->laws[w].unit * of_wells[w]
                        : period->wells.mode[w] == WELL_ON_PRESSURE
                            ? by_control[w] + reversal->weights->pressure[w]
                            : 0;
        worth->aquifer[w] += period->laws[w].by_gain * by_control[w];
    }
}

void worth_step_back(Worth *worth, const Period *period, const Weights *weights, double *by_control)
{
    const State *state = period->state;
    const Domain *domain = &state->domain;
    Reversal reversal = {worth,
                         period,
                         weights,
                         {domain_fields(domain, 1), domain_fields(domain, 1)},
                         .of_terminal = allocate(period->terminal_count, sizeof(double))};
    double *by_mobility = domain_fields(domain, 2), *by_saturation = by_mobility + domain->size;
    domain_connection_values(domain, reversal.of_flux);
    carry_back(&reversal);
    value_flows(&reversal);
    solve_for_volume(&reversal);
    credit_connections(&reversal, by_mobility);
    credit_terminals(&reversal, by_mobility, by_saturation, by_control);
    for (Walk w = walk_cells(domain); walk_next(&w);) {
        Cell c = w.cell;
        if (state->porosity[c] == 0)
            continue;
        worth->by_pores[c] -= period->uptake[c] * worth->volume[c];
        worth->water[c] +=
            (by_mobility[c] * period->mobility_slope[c] + by_saturation[c]) / state->pore_volume[c];
        worth->pressure[c] =
            period->coeffs.storage ? period->coeffs.storage[c] * worth->volume[c] : 0;
    }
    domain_exchange(domain, worth->water, 1);
    connection_values_free(reversal.of_flux);
    free(reversal.of_terminal);
    free(by_mobility);
    for (int m = 0; m < MOMENTS; m++)
        free(reversal.water[m]);
}
