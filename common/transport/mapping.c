#include "transport/mapping.h"

#include "base/memory.h"
#include "base/message.h"
#include "base/numbers.h"
#include "base/team.h"
#include "transport/active_lines.h"

#include <stdlib.h>

_Static_assert(sizeof(CellStart) % sizeof(double) == 0 &&
                   sizeof(SubcellStart) % sizeof(double) == 0,
               "a route carries them as doubles");

typedef struct {
    double volume;       /* with the resistances, but before the time scale */
    double first_moment; /* that times the age */
} SubcellSums;

typedef struct {
    double volume;        /* without the resistances */
    double second_moment; /* of all spans */
    double ages[2];       /* the least and the largest */
    SubcellSums subcell[];
} Sums;

static inline int sums_width(const Mapping *mapping)
{
    return (int)((sizeof(Sums) + mapping->subgrid.count * sizeof(SubcellSums)) / sizeof(double));
}

static inline Sums *sums_of(const Mapping *mapping, int64_t cell)
{
    return (Sums *)(mapping->sums + sums_width(mapping) * cell);
}

/* The exact result lies between the least and the largest of the data; this holds rounding to it.
 */
void mapping_find_bounds(Mapping *mapping)
{
    const Advection *advection = mapping->advection;
    const State *state = advection->state;
    double *bounds = mapping->bounds;
    bounds[0] = -bounds[0]; /* so that both are maxima */
    for (int account = 0; account < model_accounts(&state->model); account++)
        if (advection->flow->total[account][INLET] > 0) {
            bounds[0] = greater(bounds[0], -advection->inlet[account].saturation);
            bounds[1] = greater(bounds[1], advection->inlet[account].saturation);
        }
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        if (state->porosity[w.cell] > 0) {
            bounds[0] = greater(bounds[0], -state->saturation[w.cell]);
            bounds[1] = greater(bounds[1], state->saturation[w.cell]);
        }
    for (int end = 0; end < 2 && advection->classes.count > 1;
         end++) /* a junction may give any mobile state */
        bounds[end] = greater(
            bounds[end], (2 * end - 1) * flux_rising_to(advection->classes.flux, end).saturation);
    team_max(bounds, 2);
    bounds[0] = 0 - bounds[0];
}

static const Subcells *subcells_of(const Mapping *mapping)
{
    static const Subcells uniform = {0};
    return mapping->subgrid.side > 1 ? &mapping->advection->state->subcells : &uniform;
}

static void describe_cell(const Mapping *mapping, Cell cell)
{
    const State *state = mapping->advection->state;
    const FluxClasses *classes = &mapping->advection->classes;
    const Subcells *subcells = subcells_of(mapping);
    CellStart *start = mapping_start_in(mapping, mapping->start, cell);
    start->class = class_of(classes, cell);
    start->saturation = state->saturation[cell];
    start->resistance = class_resistance(classes, start->class, start->saturation);
    start->uniform = subcells_are_uniform(subcells, &state->domain, cell);
    mapping->delay[cell] = start->uniform; /* until the tubes are fitted */
    sums_of(mapping, cell)->ages[0] = 1;
    for (int p = 0; p < mapping->subgrid.count && !start->uniform; p++) {
        double saturation = subcells_saturation(subcells, &state->domain, cell, p);
        start->subcell[p].resistance =
            (float)(class_resistance(classes, start->class, saturation) / start->resistance);
    }
}

Mapping mapping_create(const Advection *advection)
{
    const Domain *domain = &advection->state->domain;
    Mapping mapping = {.advection = advection,
                       .subgrid = advection->store->tracked
                                      ? model_subgrid(&advection->state->model)
                                      : subgrid_into(domain->grid, 1),
                       .first_subcell = GAIN_SNAPSHOTS + advection->count,
                       .bounds = {1, 0},
                       .delay = domain_fields(domain, 1)};
    mapping.given_subcells = subcells_of(&mapping)->percent ? mapping.subgrid.count : 0;
    mapping.start = domain_fields(domain, mapping_start_width(&mapping));
    mapping.sums = domain_fields(domain, sums_width(&mapping));
    for (Walk w = walk_cells(domain); walk_next(&w);)
        describe_cell(&mapping, w.cell);
    mapping_find_bounds(&mapping);
    return mapping;
}

void mapping_free(Mapping *mapping)
{
    free(mapping->start);
    free(mapping->gain);
    free(mapping->tubes);
    free(mapping->delay);
    free(mapping->fill);
}

static inline void measure(const Mapping *mapping, Delivery delivery, int side)
{
    for (int64_t i = 0; i < delivery.count; i++) {
        Cell cell = delivery.cell[i];
        Sums *sums = sums_of(mapping, cell);
        double volume = delivery.value[MEASURES * i + MEASURE_VOLUME],
               age = delivery.value[MEASURES * i + MEASURE_AGE];
        if (volume == 0)
            continue;
        sums->volume += volume;
        if (mapping->delay[cell] == 0)
            volume *= path_resistance(mapping_start_in(mapping, mapping->start, cell),
                                      delivery.tag[i], side);
        sums->second_moment += side * volume * age * age;
        sums->ages[0] = lesser(sums->ages[0], age);
        sums->ages[1] = greater(sums->ages[1], age);
        for (int span = 0; span < side; span++) {
            SubcellSums *subcell = &sums->subcell[path_subcell(delivery.tag[i], span)];
            *subcell =
                (SubcellSums){subcell->volume + volume, subcell->first_moment + volume * age};
        }
    }
}

void mapping_measure(const void *context, Delivery delivery)
{
    Mapping mapping = *(const Mapping *)context;
    if (mapping.subgrid.side == MOST_SIDE)
        measure(&mapping, delivery, MOST_SIDE);
    else
        measure(&mapping, delivery, mapping.subgrid.side);
}

static double delay_of(const Mapping *mapping, const CellStart *start)
{
    if (!start->uniform)
        return DELAY_NONE;
    const FluxFunction *flux = &mapping->advection->classes.flux[start->class];
    double fraction = flux_at(flux, start->saturation).value;
    return fraction == 0   ? start->time_scale / flux->fastest
           : fraction == 1 ? DELAY_FLOODED
                           : DELAY_NONE;
}

/* Gives a subcell its tilt, but no more than keeps each tube's saturation within `reach`. */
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
static void shape_subcells(const Mapping *mapping, Cell cell, double volume)
{
    const Domain *domain = &mapping->advection->state->domain;
    const Subcells *subcells = &mapping->advection->state->subcells;
    const Sums *sums = sums_of(mapping, cell);
    const int8_t *share = subcells_percents(subcells, cell);
    const double *bounds = mapping->bounds, *mobile = mapping->advection->mobile;
    CellStart *start = mapping_start_in(mapping, mapping->start, cell);
    double shares = 0;
    for (int p = 0; p < mapping->subgrid.count; p++)
        shares += sums->subcell[p].volume * share[p];

    double least = subcells->range[cell], most = subcells->range[domain->size + cell];
    double reach[2] = {greater(bounds[0], mobile[0]), lesser(bounds[1], mobile[1])};
    double subcell_shift = mapping->advection->state->model.method.subcell_shift * (most - least);
    double limits[2] = {greater(clamp(reach[0], least - subcell_shift, least), bounds[0]),
                        lesser(clamp(reach[1], most, most + subcell_shift), bounds[1])};
    Scale scale =
        subcells_pull(subcells, domain, cell, volume > 0 ? shares / volume : FULL_PERCENT / 2.0,
                      start->saturation, limits);
    double tilt = clamp(subcells->tilt[cell], -STEEPEST_TILT, 0);
    tilt *= (mobile[1] - mobile[0]) * (scale.slope * FULL_PERCENT / (most - least));
    for (int p = 0; p < mapping->subgrid.count; p++) {
        SubcellSums spans = sums->subcell[p];
        start->subcell[p].base = scale.base + scale.slope * share[p];
        if (spans.volume > 0 && tilt < 0)
            tilt_subcell(&start->subcell[p], start->subcell[p].base, tilt,
                         spans.first_moment / spans.volume, sums->ages, reach);
    }
}

static void describe_tubes(const Mapping *mapping, Cell cell, double volume)
{
    const Sums *sums = sums_of(mapping, cell);
    Tubes *tubes = mapping_tubes(mapping, cell);
    double variance = sums->second_moment;
    for (int p = 0; p < mapping->subgrid.count; p++)
        if (sums->subcell[p].volume > 0) {
            double age = sums->subcell[p].first_moment / sums->subcell[p].volume;
            variance -= sums->subcell[p].first_moment * age;
            tubes->subcell[p] = (Spans){(float)(sums->subcell[p].volume / volume), (float)age};
        }
    tubes->volume = sums->volume;
    tubes->variance = variance / volume;
}

static void describe_fill(const Mapping *mapping, Cell cell, double scale)
{
    const CellStart *start = mapping_start_in(mapping, mapping->start, cell);
    for (int p = 0; p < mapping->subgrid.count; p++) {
        SubcellSums spans = sums_of(mapping, cell)->subcell[p];
        SubcellStart subcell =
            start->uniform ? (SubcellStart){.base = start->saturation} : start->subcell[p];
        mapping_fill(mapping, cell)[p] =
            (SubcellFill){scale * spans.volume, scale * (subcell.base * spans.volume +
                                                         subcell.tilt * spans.first_moment)};
    }
}

void mapping_fit_tubes(Mapping *mapping)
{
    const State *state = mapping->advection->state;
    mapping->tubes = domain_fields(&state->domain, mapping_tubes_width(mapping));
    if (state->concentration)
        mapping->fill = allocate(state->domain.size, mapping->subgrid.count * sizeof(SubcellFill));
    for (Walk w = walk_cells(&state->domain); walk_next(&w);) {
        CellStart *start = mapping_start_in(mapping, mapping->start, w.cell);
        double pores = state->pore_volume[w.cell], volume = 0;
        for (int p = 0; p < mapping->subgrid.count; p++)
            volume += sums_of(mapping, w.cell)->subcell[p].volume;
        if (pores == 0 && volume > 0)
            fail("%s: 'segment_cell' leads a line through the inactive cell (%d, %d, %d)",
                 state->model.name, w.at[X] + 1, w.at[Y] + 1, w.at[Z] + 1);
        start->time_scale = volume > 0 ? mapping->subgrid.side * pores / volume : 1;
        if (volume > 0)
            describe_tubes(mapping, w.cell, volume);
        if (!start->uniform)
            shape_subcells(mapping, w.cell, volume);
        if (mapping->fill && volume > 0)
            describe_fill(mapping, w.cell, pores / volume);
        mapping->delay[w.cell] = delay_of(mapping, start);
    }
    free(mapping->sums);
    mapping->sums = NULL;
    mapping->gain = domain_fields(&state->domain, mapping_gain_width(mapping));
}
