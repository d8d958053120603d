#include "reference/sweep.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/stopwatch.h"
#include "base/team.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_SWEEPS = 100, VISITS_PER_CELL = 4, MOST_TRIALS = 60 };

static const double SETTLED = 1e-14; /* a smaller change of saturation wakes no neighbour */
static const double LARGEST_CORRECTION = 1e-7;

/* A face as one of its cells sees it. */
typedef struct {
    Cell beyond;
    double outflow;  /* of both phases */
    double buoyancy; /* water's outward drive less oil's */
} Exit;

typedef struct {
    Exit exit[CONTACTS];
    int count;
    double imbalance; /* net outflow, ports included; 0 in the conservative form */
} Exits;

static inline void find_exits(const Iterate *iterate, Form form, Cell cell, Exits *exits)
{
    const Network *network = iterate->network;
    const double *density = network->state->model.fluid.density;
    double contrast = density[WATER] - density[OIL];
    Contact contact;
    exits->count = 0;
    for (int number = 0; number < CONTACTS; number++)
        if (network_contact(network, cell, number, &contact))
            exits->exit[exits->count++] =
                (Exit){contact.beyond, contact.sign * iterate->flux[contact.axis][contact.face],
                       contact.sign * contrast * network->weight[contact.axis][contact.face]};
    exits->imbalance = 0;
    if (form == FORM_CONSERVATIVE)
        return;
    for (int i = 0; i < exits->count; i++)
        exits->imbalance += exits->exit[i].outflow;
    for (int i = network->first_port[cell]; i < network->first_port[cell + 1]; i++)
        exits->imbalance -= iterate->port_flux[i];
}

/* Phase upwinding in terms of the total flux u and the buoyancy b: water's flow is
 * lw (u + b lo) / (lw + lo). A phase leaves if u is above the flux at which it stands still.
 * Adds the derivative by the own saturation to *slope. */
static inline double water_outflow(const Mobility *own, const Mobility *other, const Exit *exit,
                                   double *slope)
{
    double u = exit->outflow, b = exit->buoyancy;
    bool water_leaves = u > -b * (b > 0 ? other : own)->value[OIL];
    bool oil_leaves = u > b * (b > 0 ? own : other)->value[WATER];
    double water = (water_leaves ? own : other)->value[WATER];
    double oil = (oil_leaves ? own : other)->value[OIL];
    if (water + oil < 1e-100)
        return 0;
    double inverse = 1 / (water + oil);
    double water_drive = (u + b * oil) * inverse, oil_drive = (u - b * water) * inverse;
    if (water_leaves)
        *slope += own->slope[WATER] * oil * inverse * water_drive;
    if (oil_leaves)
        *slope -= own->slope[OIL] * water * inverse * oil_drive;
    return water * water_drive;
}

/* Storage plus outflow of water, m3/s. It rises with the cell's saturation, at *slope. */
static inline double water_excess(const Iterate *iterate, Cell cell, const Exits *exits,
                                  double *slope)
{
    const Network *network = iterate->network;
    *slope = network->pore_volume[cell] / iterate->step;
    double excess = *slope * (iterate->cell[SATURATION][cell] - iterate->old_saturation[cell]);
    double share_slope;
    excess -= exits->imbalance * water_share(&iterate->mobility[cell], &share_slope);
    *slope -= exits->imbalance * share_slope;
    for (const Exit *exit = exits->exit; exit < exits->exit + exits->count; exit++)
        excess +=
            water_outflow(&iterate->mobility[cell], &iterate->mobility[exit->beyond], exit, slope);
    for (int i = network->first_port[cell]; i < network->first_port[cell + 1]; i++) {
        double flux = iterate->port_flux[i];
        excess -= flux * port_share(iterate, &network->ports[i], flux, &share_slope);
        *slope -= flux * share_slope;
    }
    return excess;
}

/* Newton's method for one cell, with bisection when it leaves the bracket. Its error is about the
 * square of its last move. */
static void solve_cell(Iterate *iterate, const double mobile[2], Cell cell, const Exits *exits)
{
    double bracket[2], s = iterate->cell[SATURATION][cell];
    saturation_bounds(iterate, mobile, cell, bracket);
    for (int trial = 0; trial < MOST_TRIALS; trial++) {
        double slope, excess = water_excess(iterate, cell, exits, &slope);
        double next = s - excess / slope;
        if (next == s)
            return;
        bracket[excess > 0] = s;
        bool inside = next > bracket[0] && next < bracket[1];
        double enough = inside ? 1e-9 : 1e-16;
        next = inside ? next : 0.5 * (bracket[0] + bracket[1]);
        iterate_set_saturation(iterate, cell, next);
        if (fabs(next - s) <= enough)
            return;
        s = next;
    }
}

/* The owned cells that hold fluid, each after those that feed it unless they form a cycle. */
static Cell *order_by_flow(const Iterate *iterate, int *count)
{
    const Network *network = iterate->network;
    const Domain *domain = &network->state->domain;
    Cell *order = allocate(domain->cells, sizeof *order);
    Cell *path = allocate(domain->cells, sizeof *path);
    bool *waiting = allocate(domain->size, sizeof *waiting);
    unsigned char *feeders = allocate(domain->size, sizeof *feeders); /* a bit for each contact */
    Contact contact;
    for (Walk w = walk_cells(domain); walk_next(&w);) {
        waiting[w.cell] = network->pore_volume[w.cell] > 0;
        for (int number = 0; number < CONTACTS; number++)
            if (network_contact(network, w.cell, number, &contact) &&
                contact.sign * iterate->flux[contact.axis][contact.face] < 0)
                feeders[w.cell] |= (unsigned char)(1U << number);
    }
    *count = 0;
    for (Cell root = domain->first; root < domain->end; root++) {
        int depth = 0;
        if (waiting[root])
            waiting[path[depth++] = root] = false;
        while (depth > 0) {
            Cell cell = path[depth - 1];
            if (!feeders[cell]) {
                order[(*count)++] = path[--depth];
                continue;
            }
            int number = __builtin_ctz(feeders[cell]);
            feeders[cell] &= (unsigned char)(feeders[cell] - 1);
            Cell feeder = cell + (number % 2 ? 1 : -1) * domain->stride[number / 2];
            if (waiting[feeder])
                waiting[path[depth++] = feeder] = false;
        }
    }
    free(feeders);
    free(waiting);
    free(path);
    return order;
}

/* Collective. A bore holds the mixture of what enters it, from the rock and from the surface. */
static void mix_wells(Iterate *iterate, bool *awake)
{
    const Network *network = iterate->network;
    int wells = network->state->model.well_count;
    double *rate = iterate_well_rates(iterate);
    double(*entering)[BALANCES] = allocate(wells, sizeof *entering);
    for (int i = 0; i < network->port_count; i++) {
        const Port *port = &network->ports[i];
        double flux = iterate->port_flux[i], slope;
        if (port->well >= 0 && flux < 0) {
            entering[port->well][OF_VOLUME] -= flux;
            entering[port->well][OF_WATER] -= flux * port_share(iterate, port, flux, &slope);
        }
    }
    team_sum(*entering, (int64_t)wells * BALANCES);
    for (int w = 0; w < wells; w++) {
        double injected = greater(rate[w], 0), all = entering[w][OF_VOLUME] + injected;
        entering[w][OF_WATER] = all > 0 ? (entering[w][OF_WATER] + injected) / all : 1;
    }
    for (int i = 0; i < network->port_count; i++) {
        int w = network->ports[i].well;
        if (w >= 0 && fabs(entering[w][OF_WATER] - iterate->well[SATURATION][w]) > SETTLED)
            awake[network->ports[i].cell] = true;
    }
    for (int w = 0; w < wells; w++)
        iterate->well[SATURATION][w] = entering[w][OF_WATER];
    free(entering);
    free(rate);
}

/* Collective. Fetches the ghosts' saturations, and wakes the cells beside those that changed. */
static void hear_neighbours(Iterate *iterate, bool *awake)
{
    const Domain *domain = &iterate->network->state->domain;
    domain_exchange(domain, iterate->cell[SATURATION], 1);
    for (int outer = 0; outer < CONTACTS; outer++) {
        int axis = outer / 2, side = outer % 2;
        if (domain->neighbour[axis][side] < 0)
            continue;
        int low[AXES] = {domain->low[X], domain->low[Y], domain->low[Z]};
        int n[AXES] = {domain->n[X], domain->n[Y], domain->n[Z]};
        low[axis] += side ? n[axis] : -1;
        n[axis] = 1;
        for (Walk w = walk_box(domain, low, n); walk_next(&w);) {
            Mobility before = iterate->mobility[w.cell], *now = &iterate->mobility[w.cell];
            iterate_set_saturation(iterate, w.cell, iterate->cell[SATURATION][w.cell]);
            if (now->value[WATER] != before.value[WATER] || now->value[OIL] != before.value[OIL])
                awake[w.cell + (side ? -1 : 1) * domain->stride[axis]] = true;
        }
    }
}

/* Solves the cells that are awake, and returns their number. */
static int sweep(Iterate *iterate, Form form, const Cell *order, int count, bool *awake)
{
    double mobile[2];
    fluid_mobile_range(&iterate->network->state->model.fluid, mobile);
    int visits = 0;
    for (const Cell *cell = order; cell < order + count; cell++) {
        if (!awake[*cell])
            continue;
        awake[*cell] = false;
        visits++;
        Exits exits;
        find_exits(iterate, form, *cell, &exits);
        double before = iterate->cell[SATURATION][*cell];
        solve_cell(iterate, mobile, *cell, &exits);
        if (fabs(iterate->cell[SATURATION][*cell] - before) <= SETTLED)
            continue;
        for (const Exit *exit = exits.exit; exit < exits.exit + exits.count; exit++)
            if (exit->outflow > 0 || exit->buoyancy != 0)
                awake[exit->beyond] = true;
    }
    return visits;
}

static double cell_excess(const Iterate *iterate, Form form, Cell cell)
{
    Exits exits;
    double slope;
    find_exits(iterate, form, cell, &exits);
    return water_excess(iterate, cell, &exits, &slope);
}

void sweep_saturation(Iterate *iterate, Form form)
{
    const char *phase = stopwatch_switch("sweeps");
    const Domain *domain = &iterate->network->state->domain;
    int count;
    Cell *order = order_by_flow(iterate, &count);
    bool *awake = allocate(domain->size, sizeof *awake);
    for (Walk w = walk_cells(domain); walk_next(&w);)
        awake[w.cell] = cell_excess(iterate, form, w.cell) != 0;
    mix_wells(iterate, awake);
    int64_t budget = VISITS_PER_CELL * grid_cells(domain->grid), visits = 1;
    for (int i = 0; i < MOST_SWEEPS && visits > 0 && budget > 0; i++) {
        visits = team_total(sweep(iterate, form, order, count, awake));
        budget -= visits;
        hear_neighbours(iterate, awake);
        mix_wells(iterate, awake);
    }
    free(awake);
    free(order);
    stopwatch_switch(phase);
}

double sweep_close_balance(const Iterate *iterate, double *saturation)
{
    const Network *network = iterate->network;
    double mobile[2], bounds[2], surplus = 0;
    fluid_mobile_range(&network->state->model.fluid, mobile);
    for (Walk w = walk_cells(&network->state->domain); walk_next(&w);) {
        double volume = network->pore_volume[w.cell], s = iterate->cell[SATURATION][w.cell];
        double excess = iterate->step * cell_excess(iterate, FORM_CONSERVATIVE, w.cell);
        double change = volume > 0 ? -excess / volume : 0;
        saturation_bounds(iterate, mobile, w.cell, bounds);
        saturation[w.cell] =
            clamp(s + clamp(change, -LARGEST_CORRECTION, LARGEST_CORRECTION), bounds[0], bounds[1]);
        surplus += excess + volume * (saturation[w.cell] - s);
    }
    team_sum(&surplus, 1);
    return surplus;
}
