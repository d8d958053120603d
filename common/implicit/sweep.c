#include "implicit/sweep.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/stopwatch.h"
#include "base/team.h"
#include "state/contents.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_SWEEPS = 100, VISITS_PER_CELL = 4, MOST_TRIALS = 60 };

static const double SETTLED = 1e-14; /* a smaller change of saturation wakes no neighbour */
static const double LARGEST_CORRECTION = 1e-7;

void saturation_bounds(const Iterate *iterate, Cell cell, double bounds[2])
{
    cell_range(iterate->network->state, cell, bounds);
    bounds[0] = iterate->old_capacity ? 0 : lesser(bounds[0], iterate->old_saturation[cell]);
    bounds[1] = iterate->old_capacity ? 1 : greater(bounds[1], iterate->old_saturation[cell]);
}

/* Through the connections and the sources, m3/s. */
static double net_outflow(const Iterate *iterate, Cell cell)
{
    const Network *network = iterate->network;
    double outflow = 0;
    for (const Neighbour *c = network_neighbours(network, cell);
         c < network_neighbours(network, cell + 1); c++)
        outflow += neighbour_outflow(c, iterate->flux);
    for (int i = network->first_source[cell]; i < network->first_source[cell + 1]; i++)
        outflow -= iterate->source_flux[i];
    return outflow;
}

/* What the form shares between the phases. */
static double imbalance_of(const Iterate *iterate, Form form, Cell cell)
{
    if (form == FORM_CONSERVATIVE)
        return 0;
    double imbalance = net_outflow(iterate, cell), by[UNKNOWNS];
    for (int phase = 0; phase < PHASES && iterate->old_capacity; phase++)
        imbalance += iterate_gain(iterate, cell, phase, by) / iterate->step;
    return imbalance;
}

/* The outward potential drop of water, less that of oil. */
static inline double buoyancy_of(const Iterate *iterate, Cell cell, const Neighbour *neighbour)
{
    const Connections *connections = &iterate->network->connections;
    const Dual *own = iterate_pvt_factors(iterate, cell)->density,
               *other = iterate_pvt_factors(iterate, neighbour->beyond)->density;
    double contrast =
        0.5 * (own[WATER].value + other[WATER].value) - 0.5 * (own[OIL].value + other[OIL].value);
    return connections->transmissibility[neighbour->family][neighbour->place] *
           (contrast * neighbour_outflow(neighbour, connections->gravity_head) +
            (iterate->fluids[neighbour->beyond].capillary.value -
             iterate->fluids[cell].capillary.value));
}

/* Thresholds leave the buoyancy whole while both phases flow one way, and lessen it once they flow
 * opposite ways. In between one of them is held, and the other carries all of the flux. */
static double buoyancy_past_thresholds(const Iterate *iterate, Cell cell,
                                       const Neighbour *neighbour, double u, double b)
{
    const Connections *connections = &iterate->network->connections;
    double lessening = connections->transmissibility[neighbour->family][neighbour->place] *
                       both_thresholds(connections, neighbour->family, neighbour->place);
    double carrier = iterate->fluids[u >= 0 ? cell : neighbour->beyond]
                         .mobility[(u >= 0) == (b > 0) ? WATER : OIL]
                         .value;
    return copysign(
        clamp(fabs(u) / greater(carrier, 1e-100), greater(fabs(b) - lessening, 0), fabs(b)), b);
}

/* Phase upwinding in terms of the total flux u and the buoyancy b: water's flow is
 * lw (u + b lo) / (lw + lo). A phase leaves if u is above the flux at which it stands still.
 * Adds the derivative by the own saturation to *slope. */
static inline double water_outflow(const Iterate *iterate, Cell cell, const Neighbour *neighbour,
                                   double *slope)
{
    const Dual *own = iterate->fluids[cell].mobility,
               *other = iterate->fluids[neighbour->beyond].mobility;
    double u = neighbour_outflow(neighbour, iterate->flux),
           b = buoyancy_of(iterate, cell, neighbour);
    if (iterate->network->connections.threshold[0][NNC])
        b = buoyancy_past_thresholds(iterate, cell, neighbour, u, b);
    bool water_leaves = u > -b * (b > 0 ? other : own)[OIL].value;
    bool oil_leaves = u > b * (b > 0 ? own : other)[WATER].value;
    double water = (water_leaves ? own : other)[WATER].value;
    double oil = (oil_leaves ? own : other)[OIL].value;
    if (water + oil < 1e-100)
        return 0;
    double inverse = 1 / (water + oil);
    double water_drive = (u + b * oil) * inverse, oil_drive = (u - b * water) * inverse;
    if (water_leaves)
        *slope += own[WATER].slope * oil * inverse * water_drive;
    if (oil_leaves)
        *slope -= own[OIL].slope * water * inverse * oil_drive;
    *slope -= iterate->fluids[cell].capillary.slope * water * oil * inverse *
              iterate->network->connections.transmissibility[neighbour->family][neighbour->place];
    return water * water_drive;
}

/* Storage plus outflow of water, m3/s. It rises with the cell's saturation. */
static inline Dual water_excess(const Iterate *iterate, Cell cell, double imbalance)
{
    const Network *network = iterate->network;
    double by[UNKNOWNS], gain = iterate_gain(iterate, cell, WATER, by);
    Dual share = water_fraction(iterate->fluids[cell].mobility);
    Dual excess = {gain / iterate->step - imbalance * share.value,
                   by[SATURATION] / iterate->step - imbalance * share.slope};
    for (const Neighbour *c = network_neighbours(network, cell);
         c < network_neighbours(network, cell + 1); c++)
        excess.value += water_outflow(iterate, cell, c, &excess.slope);
    for (int i = network->first_source[cell]; i < network->first_source[cell + 1]; i++) {
        double flux = iterate->source_flux[i];
        share = source_share(iterate, &network->sources[i], flux);
        excess.value -= flux * share.value;
        excess.slope -= flux * share.slope;
    }
    return excess;
}

/* Newton's method for one cell, with bisection when it leaves the bracket. Its error is about the
 * square of its last move. */
static void solve_cell(Iterate *iterate, Form form, Cell cell)
{
    double bracket[2], s = iterate->cell[SATURATION][cell];
    double imbalance = imbalance_of(iterate, form, cell);
    saturation_bounds(iterate, cell, bracket);
    for (int trial = 0; trial < MOST_TRIALS; trial++) {
        Dual excess = water_excess(iterate, cell, imbalance);
        double next = s - excess.value / excess.slope;
        if (next == s || s == bracket[excess.value < 0])
            return;
        bracket[excess.value > 0] = s;
        bool inside = next > bracket[0] && next < bracket[1];
        double enough = inside ? 1e-9 : 1e-16;
        next = inside ? next : 0.5 * (bracket[0] + bracket[1]);
        iterate_set_saturation(iterate, cell, next);
        if (fabs(next - s) <= enough)
            return;
        s = next;
    }
}

/* Collective. A bore holds the mixture of what enters it, from the rock and from the surface. */
static void mix_wells(Iterate *iterate, bool *awake)
{
    const Network *network = iterate->network;
    int wells = network->state->model.well_count;
    double *rate = iterate_well_rates(iterate);
    double(*entering)[BALANCES] = allocate(wells, sizeof *entering);
    for (int i = 0; i < network->source_count; i++) {
        const SourceLaw *source = &network->sources[i];
        double flux = iterate->source_flux[i];
        if (source_is_bore(source) && flux < 0) {
            entering[source->well][OF_VOLUME] -= flux;
            entering[source->well][OF_WATER] -= flux * source_share(iterate, source, flux).value;
        }
    }
    team_sum(*entering, (int64_t)wells * BALANCES);
    for (int w = 0; w < wells; w++) {
        double injected = greater(rate[w], 0), all = entering[w][OF_VOLUME] + injected;
        entering[w][OF_WATER] =
            all > 0 ? (entering[w][OF_WATER] + injected) / all : network->wells->yield[w].share;
    }
    for (int i = 0; i < network->source_count; i++) {
        int w = network->sources[i].well;
        if (w >= 0 && fabs(entering[w][OF_WATER] - iterate->well[SATURATION][w]) > SETTLED)
            awake[network->sources[i].cell] = true;
    }
    for (int w = 0; w < wells; w++)
        iterate->well[SATURATION][w] = entering[w][OF_WATER];
    free(entering);
    free(rate);
}

/* Collective. Fetches the ghosts' saturations, and wakes the cells beside those that changed. */
static void update_ghosts(Iterate *iterate, bool *awake)
{
    const Domain *domain = &iterate->network->state->domain;
    if (team_size() == 1)
        return;
    const double *now = iterate->cell[SATURATION];
    double *before = duplicate(now, domain->size, sizeof *before);
    domain_exchange(domain, iterate->cell[SATURATION], 1);
    for (Cell c = 0; c < domain->size; c++)
        if (now[c] != before[c])
            iterate_set_saturation(iterate, c, now[c]);
    for (ConnectionWalk l = walk_connections(domain); connection_next(&l);)
        for (int end = 0; end < 2; end++)
            awake[l.cell[!end]] |= fabs(now[l.cell[end]] - before[l.cell[end]]) > SETTLED;
    free(before);
}

/* Solves the cells that are awake, and returns their number. */
static int sweep(Iterate *iterate, Form form, const Cell *order, int count, bool *awake)
{
    const Network *network = iterate->network;
    int visits = 0;
    for (const Cell *cell = order; cell < order + count; cell++) {
        if (!awake[*cell])
            continue;
        awake[*cell] = false;
        visits++;
        double before = iterate->cell[SATURATION][*cell];
        solve_cell(iterate, form, *cell);
        if (fabs(iterate->cell[SATURATION][*cell] - before) <= SETTLED)
            continue;
        for (const Neighbour *c = network_neighbours(network, *cell);
             c < network_neighbours(network, *cell + 1); c++)
            if (neighbour_outflow(c, iterate->flux) > 0 || buoyancy_of(iterate, *cell, c) != 0)
                awake[c->beyond] = true;
    }
    return visits;
}

static double cell_excess(const Iterate *iterate, Form form, Cell cell)
{
    return water_excess(iterate, cell, imbalance_of(iterate, form, cell)).value;
}

void sweep_saturation(Iterate *iterate, Form form)
{
    const char *phase = stopwatch_switch("sweeps");
    const Domain *domain = &iterate->network->state->domain;
    int count;
    const Network *network = iterate->network;
    Cell *order = cells_in_flow_order(domain, &network->adjacency, iterate->flux,
                                      network->pore_volume, &count);
    bool *awake = allocate(domain->size, sizeof *awake);
    for (int i = 0; i < count; i++)
        awake[order[i]] = cell_excess(iterate, form, order[i]) != 0;
    mix_wells(iterate, awake);
    int64_t budget = VISITS_PER_CELL * grid_cells(domain->grid), visits = 1;
    for (int i = 0; i < MOST_SWEEPS && visits > 0 && budget > 0; i++) {
        visits = team_total(sweep(iterate, form, order, count, awake));
        budget -= visits;
        update_ghosts(iterate, awake);
        mix_wells(iterate, awake);
    }
    free(awake);
    free(order);
    stopwatch_switch(phase);
}

void sweep_close_contents(Iterate *iterate)
{
    const Network *network = iterate->network;
    const State *state = network->state;
    bool *awake = allocate(state->domain.size, sizeof *awake);
    mix_wells(iterate, awake);
    free(awake);
    for (Walk w = walk_cells(&state->domain); walk_next(&w);) {
        Cell c = w.cell;
        if (network->pore_volume[c] == 0)
            continue;
        const Dual *capacity = iterate->pvt_factors[c].capacity;
        double water =
            network->pore_volume[c] * capacity[WATER].value * iterate->cell[SATURATION][c] -
            iterate->step * cell_excess(iterate, FORM_CONSERVATIVE, c);
        double volume =
            content_of(state, iterate->old_capacity, c, 0, iterate->old_saturation[c]).volume -
            iterate->step * net_outflow(iterate, c);
        iterate->old_saturation[c] = content_set(state, iterate->old_capacity, c,
                                                 (Content){volume, clamp(water / volume, 0, 1)},
                                                 capacity[WATER].value / capacity[OIL].value);
    }
}

double sweep_close_balance(const Iterate *iterate, double *saturation)
{
    const Network *network = iterate->network;
    double bounds[2], surplus = 0;
    for (Walk w = walk_cells(&network->state->domain); walk_next(&w);) {
        double volume = network->pore_volume[w.cell], s = iterate->cell[SATURATION][w.cell];
        double excess = iterate->step * cell_excess(iterate, FORM_CONSERVATIVE, w.cell);
        double change = volume > 0 ? -excess / volume : 0;
        saturation_bounds(iterate, w.cell, bounds);
        saturation[w.cell] =
            clamp(s + clamp(change, -LARGEST_CORRECTION, LARGEST_CORRECTION), bounds[0], bounds[1]);
        surplus += excess + volume * (saturation[w.cell] - s);
    }
    team_sum(&surplus, 1);
    return surplus;
}
