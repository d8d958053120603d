#include "transport/mapping.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "transport/active_lines.h"

#include <stdlib.h>

_Static_assert(sizeof(Start) % sizeof(double) == 0 && sizeof(SubcellStart) % sizeof(double) == 0,
               "a route carries them as doubles");

typedef struct {
    double volume;   /* with the rooms, but before the stretch */
    double snapshot; /* that times the age */
} SubcellSums;

typedef struct {
    double volume;        /* without the rooms */
    double second_moment; /* of all spans */
    double ages[2];       /* the least and the largest */
    SubcellSums subcell[];
} Sums;

static inline int sums_width(const Cells *cells)
{
    return (int)((sizeof(Sums) + cells->subgrid.count * sizeof(SubcellSums)) / sizeof(double));
}

static inline Sums *sums_of(const Cells *cells, int64_t cell)
{
    return (Sums *)(cells->sums + sums_width(cells) * cell);
}

/* The exact result lies between the least and the largest of the data; this holds rounding to it.
 */
void cells_find_bounds(Cells *cells)
{
    const Advection *step = cells->step;
    const State *state = step->state;
    double *bounds = cells->bounds;
    bounds[0] = -bounds[0]; /* so that both are maxima */
    for (int account = 0; account < model_accounts(&state->model); account++)
        if (step->flow->total[account][INLET] > 0) {
            bounds[0] = greater(bounds[0], -step->inlet[account].saturation);
            bounds[1] = greater(bounds[1], step->inlet[account].saturation);
        }
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        if (state->porosity[w.cell] > 0) {
            bounds[0] = greater(bounds[0], -state->saturation[w.cell]);
            bounds[1] = greater(bounds[1], state->saturation[w.cell]);
        }
    for (int end = 0; end < 2 && step->classes.count > 1;
         end++) /* a junction may give any mobile state */
        bounds[end] = greater(bounds[end],
                              (2 * end - 1) * flux_rising_to(step->classes.flux, end).saturation);
    team_max(bounds, 2);
    bounds[0] = 0 - bounds[0];
}

static const Subcells *subcells_of(const Cells *cells)
{
    static const Subcells level = {0};
    return cells->subgrid.side > 1 ? &cells->step->state->subcells : &level;
}

static void describe_cell(const Cells *cells, Cell cell)
{
    const State *state = cells->step->state;
    const FluxClasses *classes = &cells->step->classes;
    const Subcells *subcells = subcells_of(cells);
    Start *start = cells_start_in(cells, cells->start, cell);
    start->class = class_of(classes, cell);
    start->saturation = state->saturation[cell];
    start->resistance = class_resistance(classes, start->class, start->saturation);
    start->level = subcells_are_level(subcells, &state->domain, cell);
    cells->delay[cell] = start->level; /* until the tubes are fitted */
    sums_of(cells, cell)->ages[0] = 1;
    for (int p = 0; p < cells->subgrid.count && !start->level; p++) {
        double saturation = subcells_saturation(subcells, &state->domain, cell, p);
        start->subcell[p].room =
            (float)(class_resistance(classes, start->class, saturation) / start->resistance);
    }
}

Cells cells_create(const Advection *step)
{
    const Domain *domain = &step->state->domain;
    Cells cells = {.step = step,
                   .subgrid = step->store->tracked ? model_subgrid(&step->state->model)
                                                   : subgrid_into(domain->grid, 1),
                   .first_subcell = GAIN_SNAPSHOTS + step->count,
                   .bounds = {1, 0},
                   .delay = domain_fields(domain, 1)};
    cells.given_subcells = subcells_of(&cells)->share ? cells.subgrid.count : 0;
    cells.start = domain_fields(domain, cells_start_width(&cells));
    cells.sums = domain_fields(domain, sums_width(&cells));
    for (Walk w = walk_cells(domain); walk_next(&w);)
        describe_cell(&cells, w.cell);
    cells_find_bounds(&cells);
    return cells;
}

void cells_free(Cells *cells)
{
    free(cells->start);
    free(cells->gain);
    free(cells->tubes);
    free(cells->delay);
}

static inline void measure(const Cells *cells, Delivery delivery, int side)
{
    for (int64_t i = 0; i < delivery.count; i++) {
        Cell cell = delivery.cell[i];
        Sums *sums = sums_of(cells, cell);
        double volume = delivery.value[MEASURES * i + MEASURE_VOLUME],
               age = delivery.value[MEASURES * i + MEASURE_AGE];
        if (volume == 0)
            continue;
        sums->volume += volume;
        if (cells->delay[cell] == 0)
            volume *= start_room(cells_start_in(cells, cells->start, cell), delivery.tag[i], side);
        sums->second_moment += side * volume * age * age;
        sums->ages[0] = lesser(sums->ages[0], age);
        sums->ages[1] = greater(sums->ages[1], age);
        for (int span = 0; span < side; span++) {
            SubcellSums *subcell = &sums->subcell[path_subcell(delivery.tag[i], span)];
            *subcell = (SubcellSums){subcell->volume + volume, subcell->snapshot + volume * age};
        }
    }
}

void cells_measure(const void *context, Delivery delivery)
{
    Cells cells = *(const Cells *)context;
    if (cells.subgrid.side == MOST_SIDE)
        measure(&cells, delivery, MOST_SIDE);
    else
        measure(&cells, delivery, cells.subgrid.side);
}

static double delay_of(const Cells *cells, const Start *start)
{
    if (!start->level)
        return DELAY_NONE;
    const FluxFunction *flux = &cells->step->classes.flux[start->class];
    double fraction = flux_at(flux, start->saturation).value;
    return fraction == 0   ? start->time_scale / flux->fastest
           : fraction == 1 ? DELAY_FLOODED
                           : DELAY_NONE;
}

/* Tilts a part about its mean, but takes no tube beyond the saturations that flow can bring. */
static void tilt_subcell(SubcellStart *subcell, double saturation, double tilt, double age,
                         const double ages[2], const double reach[2])
{
    const double short_of = 1 - 1e-6; /* so that rounding the tilt keeps it within that */
    double wetter = greater(reach[1] - saturation, 0), drier = greater(saturation - reach[0], 0);
    if (tilt * (ages[0] - age) >= wetter)
        tilt = ages[0] < age ? wetter / (ages[0] - age) : 0;
    if (tilt * (age - ages[1]) >= drier)
        tilt = age < ages[1] ? drier / (age - ages[1]) : 0;
    subcell->tilt = (float)(short_of * tilt);
    subcell->base = saturation - subcell->tilt * age;
}

/* Gives the subcells their saturations, such that the tubes have the cell's mean. */
static void shape_subcells(const Cells *cells, Cell cell, double volume)
{
    const Domain *domain = &cells->step->state->domain;
    const Subcells *subcells = &cells->step->state->subcells;
    const Sums *sums = sums_of(cells, cell);
    const int8_t *share = subcells_shares(subcells, cell);
    const double *bounds = cells->bounds, *mobile = cells->step->mobile;
    Start *start = cells_start_in(cells, cells->start, cell);
    double shares = 0;
    for (int p = 0; p < cells->subgrid.count; p++)
        shares += sums->subcell[p].volume * share[p];

    double least = subcells->range[cell], most = subcells->range[domain->size + cell];
    double reach[2] = {greater(bounds[0], mobile[0]), lesser(bounds[1], mobile[1])};
    double leeway = cells->step->state->model.method.leeway * (most - least);
    double limits[2] = {greater(clamp(reach[0], least - leeway, least), bounds[0]),
                        lesser(clamp(reach[1], most, most + leeway), bounds[1])};
    Scale scale =
        subcells_pull(subcells, domain, cell, volume > 0 ? shares / volume : FULL_SHARE / 2.0,
                      start->saturation, limits);
    double tilt = clamp(subcells->tilt[cell], -STEEPEST_TILT, 0);
    tilt *= (mobile[1] - mobile[0]) * (scale.slope * FULL_SHARE / (most - least));
    for (int p = 0; p < cells->subgrid.count; p++) {
        SubcellSums spans = sums->subcell[p];
        start->subcell[p].base = scale.base + scale.slope * share[p];
        if (spans.volume > 0 && tilt < 0)
            tilt_subcell(&start->subcell[p], start->subcell[p].base, tilt,
                         spans.snapshot / spans.volume, sums->ages, reach);
    }
}

static void describe_tubes(const Cells *cells, Cell cell, double volume)
{
    const Sums *sums = sums_of(cells, cell);
    Tubes *tubes = cells_tubes(cells, cell);
    double variance = sums->second_moment;
    for (int p = 0; p < cells->subgrid.count; p++)
        if (sums->subcell[p].volume > 0) {
            double age = sums->subcell[p].snapshot / sums->subcell[p].volume;
            variance -= sums->subcell[p].snapshot * age;
            tubes->subcell[p] = (Spans){(float)(sums->subcell[p].volume / volume), (float)age};
        }
    tubes->volume = sums->volume;
    tubes->variance = variance / volume;
}

void cells_fit_tubes(Cells *cells)
{
    const State *state = cells->step->state;
    cells->tubes = domain_fields(&state->domain, cells_tubes_width(cells));
    for (Walk w = walk_cells(&state->domain); walk_next(&w);) {
        Start *start = cells_start_in(cells, cells->start, w.cell);
        double pores = state->pore_volume[w.cell], volume = 0;
        for (int p = 0; p < cells->subgrid.count; p++)
            volume += sums_of(cells, w.cell)->subcell[p].volume;
        if (pores == 0 && volume > 0)
            fail("%s: 'segment_cell' leads a line through the inactive cell (%d, %d, %d)",
                 state->model.name, w.at[X] + 1, w.at[Y] + 1, w.at[Z] + 1);
        start->time_scale = volume > 0 ? cells->subgrid.side * pores / volume : 1;
        if (volume > 0)
            describe_tubes(cells, w.cell, volume);
        if (!start->level)
            shape_subcells(cells, w.cell, volume);
        cells->delay[w.cell] = delay_of(cells, start);
    }
    free(cells->sums);
    cells->sums = NULL;
    cells->gain = domain_fields(&state->domain, cells_gain_width(cells));
}
