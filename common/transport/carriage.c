/* The cells' side of the carriage. */
#include "transport/carriage.h"

#include "base/memory.h"
#include "base/team.h"

#include <math.h>
#include <string.h>

/* A holding below this share of the pores tells nothing, and keeps its concentration. */
static const double TRACE = 1e-12;

static double *start_of(const Carriage *carriage, Cell cell, int tracer)
{
    return carriage->start + ((int64_t)cell * carriage->tracers + tracer) * carriage->start_width;
}

static double subcell_holding(const Carriage *carriage, Cell cell, double offset, int subcell)
{
    SubcellFill fill = mapping_fill(carriage->mapping, cell)[subcell];
    return greater(fill.water + offset * fill.volume, 0);
}

/* The subcells shift together until the tubes have the cell's mean, and then shrink toward that
 * until they are within the range that they had. */
static void shape_subcells(const Carriage *carriage, Cell cell, int tracer, double *start)
{
    const State *real = carriage->mapping->advection->real;
    int64_t size = real->domain.size, count = carriage->mapping->subgrid.count;
    double mean = real->concentration[tracer * size + cell], *subcell = start + 1;
    double least = INFINITY, most = 0, holding = 0, amount = 0;
    for (int p = 0; p < count; p++) {
        double own = subcell_holding(carriage, cell, *start, p);
        subcell[p] = real->concentration_parts && count > 1
                         ? real->concentration_parts[(tracer * count + p) * size + cell]
                         : mean;
        least = lesser(least, subcell[p]);
        most = greater(most, subcell[p]);
        holding += own;
        amount += own * subcell[p];
    }
    double centre = holding > 0 ? amount / holding : mean;
    double scale = !(mean > least && mean < most) ? 0
                   : mean > centre                ? (most - mean) / (most - centre)
                                                  : (mean - least) / (centre - least);
    for (int p = 0; p < count; p++)
        subcell[p] = mean + scale * (subcell[p] - centre);
}

Carriage carriage_create(const Mapping *mapping)
{
    const Advection *advection = mapping->advection;
    const State *state = advection->state;
    int tracers = state->model.tracer_count;
    if (!state->concentration)
        return (Carriage){0};
    Carriage carriage = {
        .mapping = mapping,
        .tracers = tracers,
        .start_width = 1 + mapping->subgrid.count,
        .gain_width = advection->count + mapping->subgrid.count,
        .moved = allocate(advection->count * tracer_slots(&state->model), sizeof(double))};
    carriage.start = domain_fields(&state->domain, tracers * carriage.start_width);
    carriage.gain = domain_fields(&state->domain, tracers * carriage.gain_width);
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        for (int k = 0; k < tracers && state->porosity[w.cell] > 0; k++) {
            double *start = start_of(&carriage, w.cell, k);
            *start = sorbed_volume(advection->real, k, w.cell) / state->pore_volume[w.cell] -
                     (advection->dry ? advection->dry[w.cell] : 0);
            shape_subcells(&carriage, w.cell, k, start);
        }
    return carriage;
}

void carriage_free(Carriage *carriage)
{
    free(carriage->start);
    free(carriage->gain);
    free(carriage->moved);
}

void carriage_collect(const Carriage *carriage)
{
    if (carriage->tracers == 0)
        return;
    const Advection *advection = carriage->mapping->advection;
    int64_t slots = tracer_slots(&advection->state->model);
    team_sum(carriage->moved, advection->count * slots);
    for (int64_t i = 0; i < advection->count * slots; i++)
        advection->snapshots[i / slots].tracer_moved[i % slots] += carriage->moved[i];
    memset(carriage->moved, 0, advection->count * slots * sizeof(double));
}

double carriage_mix(const Carriage *carriage, Phases *received)
{
    if (carriage->tracers == 0)
        return 0;
    const Advection *advection = carriage->mapping->advection;
    int64_t slots = tracer_slots(&advection->state->model), last = advection->count - 1;
    double *moved = carriage->moved + last * slots, change = 0;
    team_sum(moved, slots);
    for (int64_t i = 0; i < slots; i++)
        moved[i] += advection->snapshots[last].tracer_moved[i];
    for (int a = 0; a < model_accounts(&advection->state->model); a++) {
        double given =
            advection->flow->total[a][INLET] * advection->length * advection->inlet[a].value;
        change = greater(
            change, feeds_mix(&advection->feeds, a,
                              (double[]){[INLET] = given, [OUTLET] = received[a][WATER]}, moved));
    }
    memset(carriage->moved, 0, advection->count * slots * sizeof(double));
    return change;
}

/* Collective. The exact result is no higher than any of the data; this holds rounding to it. */
static double ceiling_of(const Carriage *carriage, int tracer)
{
    const State *state = carriage->mapping->advection->state;
    double ceiling = 0;
    for (const Dose *dose = state->model.doses;
         dose && dose < state->model.doses + state->model.dose_count; dose++)
        ceiling = greater(ceiling, dose->tracer == tracer ? dose->concentration : 0);
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        for (int p = 1; p < carriage->start_width; p++)
            ceiling = greater(ceiling, start_of(carriage, w.cell, tracer)[p]);
    return team_largest(ceiling);
}

/* What has been left of a concentration, after a gain of the tracer and of water. */
static double after_gain(double left, double holding, double amount, double water, double pores,
                         double ceiling)
{
    return clamp(left + (amount - left * water) / greater(holding + water, TRACE * pores), 0,
                 ceiling);
}

static void map_cell_back(const Carriage *carriage, Advection *advection, Cell cell, int tracer,
                          const double *survival, double ceiling)
{
    const Mapping *mapping = carriage->mapping;
    const State *state = advection->state;
    int64_t size = state->domain.size, count = mapping->subgrid.count, place = tracer * size + cell;
    const double *start = start_of(carriage, cell, tracer),
                 *gain = carriage->gain +
                         ((int64_t)cell * carriage->tracers + tracer) * carriage->gain_width,
                 *water =
                     mapping->gain + (int64_t)mapping_gain_width(mapping) * cell + GAIN_SNAPSHOTS;
    double pores = state->pore_volume[cell];
    for (int m = 0; m < advection->count; m++)
        advection->snapshots[m].concentration[place] = after_gain(
            state->concentration[place] * survival[m], pores * (state->saturation[cell] + *start),
            gain[m], water[m], pores, ceiling);
    for (int p = 0, m = advection->count; p < count && count > 1; p++) {
        double holding = subcell_holding(carriage, cell, *start, p);
        advection->concentration_parts[(tracer * count + p) * size + cell] =
            holding + water[m + p] > TRACE * pores
                ? after_gain(start[1 + p] * survival[m - 1], holding, gain[m + p], water[m + p],
                             pores, ceiling)
                : advection->snapshots[m - 1].concentration[place];
    }
}

void carriage_map_back(const Carriage *carriage, Advection *advection)
{
    const State *state = advection->state;
    double *survival = allocate(advection->count, sizeof *survival);
    if (carriage->tracers > 0 && carriage->mapping->subgrid.count > 1)
        advection->concentration_parts = domain_fields(&state->domain, tracer_parts(&state->model));
    for (int k = 0; k < carriage->tracers; k++) {
        double ceiling = ceiling_of(carriage, k);
        for (int m = 0; m < advection->count; m++)
            survival[m] = exp(-state->model.tracers[k].decay * advection_elapsed(advection, m));
        for (Walk w = walk_cells(&state->domain); walk_next(&w);)
            if (state->porosity[w.cell] > 0)
                map_cell_back(carriage, advection, w.cell, k, survival, ceiling);
    }
    free(survival);
}
