#include "transport/mapping.h"

#include "base/memory.h"
#include "base/message.h"
#include "base/numbers.h"
#include "base/team.h"
#include "transport/active_lines.h"

#include <stdlib.h>

/* The time of flight at which the age is a half, as a share of the time since the flood began. It
 * makes the saturation of Buckley and Leverett's solution about linear in the age. */
static const double HALF_AGE = 0.5;

_Static_assert(sizeof(CellStart) % sizeof(double) == 0 && sizeof(CellEnd) % sizeof(double) == 0,
               "a scatter carries them as doubles");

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

void *mapping_start_of(const void *context, Cell cell)
{
    return ((const Mapping *)context)->start[cell];
}

static bool starts_uniform(const Mapping *mapping, Cell cell)
{
    return mapping->start_bins == 1 ||
           distribution_is_uniform(&mapping->advection->state->distribution, cell);
}

/* A uniform cell's start is short. The last has room to be copied at the full width. */
static void lay_out_starts(Mapping *mapping)
{
    const Domain *domain = &mapping->advection->state->domain;
    int full = mapping_start_width(mapping),
        least = (sizeof(CellStart) + sizeof(SpanStart)) / sizeof(double);
    int64_t count = full;
    for (Walk w = walk_cells(domain); walk_next(&w);)
        count += starts_uniform(mapping, w.cell) ? least : full;
    double *next = mapping->starts = allocate(count, sizeof *next);
    mapping->start = allocate(domain->size, sizeof(CellStart *));
    for (Walk w = walk_cells(domain); walk_next(&w);) {
        mapping->start[w.cell] = (CellStart *)next;
        next += starts_uniform(mapping, w.cell) ? least : full;
    }
}

static void describe_cell(const Mapping *mapping, Cell cell)
{
    const State *state = mapping->advection->state;
    const FluxClasses *classes = &mapping->advection->classes;
    CellStart *start = mapping->start[cell];
    start->class = class_of(classes, cell);
    start->saturation = state->saturation[cell];
    start->resistance = class_resistance(classes, start->class, start->saturation);
    start->uniform = starts_uniform(mapping, cell);
    mapping->wants_measures[cell] = !start->uniform || mapping->fill;
}

Mapping mapping_create(const Advection *advection)
{
    const State *state = advection->state;
    const Domain *domain = &state->domain;
    int bins = advection->store->tracked ? BINS_PER_LEVEL * (int)state->model.method.levels : 0;
    Mapping mapping = {.advection = advection,
                       .subgrid =
                           bins > 0 ? model_subgrid(&state->model) : subgrid_into(domain->grid, 1),
                       .ruler = ruler_for(advection->mobile),
                       .half_age = (float)(HALF_AGE * (state->model.time + advection->length)),
                       .start_bins = bins > 0 && state->distribution.range ? bins : 1,
                       .end_bins = bins,
                       .first_subcell = GAIN_SNAPSHOTS + advection->count,
                       .bounds = {1, 0},
                       .wants_measures = allocate(domain->size, sizeof(bool)),
                       .measures = allocate(1, sizeof(Measures)),
                       .matrix = allocate(domain->size, sizeof(TrendMatrix)),
                       .delay = domain_fields(domain, 1)};
    trend_products(&mapping.subgrid, mapping.products);
    lay_out_starts(&mapping);
    if (state->concentration)
        mapping.fill = allocate(domain->size, mapping.subgrid.count * sizeof(SubcellFill));
    for (Walk w = walk_cells(domain); walk_next(&w);)
        describe_cell(&mapping, w.cell);
    mapping_find_bounds(&mapping);
    return mapping;
}

void mapping_free(Mapping *mapping)
{
    for (Cell c = 0; c < mapping->advection->state->domain.size; c++)
        free(mapping->end[c]);
    free(mapping->starts);
    free(mapping->wants_measures);
    free(mapping->measures);
    free(mapping->start);
    free(mapping->end);
    free(mapping->gain);
    free(mapping->matrix);
    free(mapping->delay);
    free(mapping->fill);
}

enum { AHEAD = 8 }; /* segments, by which their cells are fetched early */

static inline float measured_age(const Mapping *mapping, const Measure *measure, int span, int side)
{
    return age_of_span(mapping->half_age, measure->arrival, measure->time, span, side);
}

static inline MeasurePage *page_with_room(Measures *measures)
{
    if (measures->last && measures->last->count < MEASURES_ON_PAGE)
        return measures->last;
    MeasurePage *page = allocate_unset(1, sizeof *page);
    page->next = NULL;
    page->count = 0;
    if (measures->last)
        measures->last->next = page;
    else
        measures->first = page;
    return measures->last = page;
}

__attribute__((always_inline)) static inline void measure_trend(const Mapping *mapping,
                                                                Delivery delivery, int side)
{
    for (int64_t i = 0; i < delivery.count; i++) {
        const double *value = delivery.value + MEASURES * i;
        if (i + AHEAD < delivery.count) {
            const TrendMatrix *coming = &mapping->matrix[delivery.cell[i + AHEAD]];
            __builtin_prefetch(coming);
            __builtin_prefetch(coming->by_age + TERMS);
        }
        Measure measure = {value[MEASURE_RATE] * value[MEASURE_TIME], (float)value[MEASURE_ARRIVAL],
                           (float)value[MEASURE_TIME], delivery.cell[i], delivery.tag[i]};
        double age[MOST_SIDE];
        for (int span = 0; span < side; span++)
            age[span] = measured_age(mapping, &measure, span, side);
        trend_add_segment(&mapping->matrix[measure.cell], mapping->products, measure.path, side,
                          measure.weight, age);
        MeasurePage *kept = page_with_room(mapping->measures);
        kept->measure[kept->count] = measure;
        kept->count += mapping->wants_measures[measure.cell] & (measure.weight > 0);
    }
}

/* `side` is a constant in each call, so that the loops over the spans unroll. */
VECTORISED void mapping_measure(const void *context, Delivery delivery)
{
    const Mapping *mapping = context;
    if (mapping->subgrid.side == MOST_SIDE)
        measure_trend(mapping, delivery, MOST_SIDE);
    else if (mapping->subgrid.side == 2)
        measure_trend(mapping, delivery, 2);
    else
        measure_trend(mapping, delivery, 1);
}

static inline void measure_ranks(const Mapping *mapping, const MeasurePage *page, int side)
{
    const Measure *end = page->measure + page->count;
    for (const Measure *measure = page->measure; measure < end; measure++) {
        if (end - measure > AHEAD)
            __builtin_prefetch(&mapping->start[measure[AHEAD].cell]->ranking);
        CellStart *start = mapping->start[measure->cell];
        for (int span = 0; span < side; span++) {
            int rank =
                rank_of_span(&start->ranking, &mapping->subgrid, path_subcell(measure->path, span),
                             measured_age(mapping, measure, span, side));
            start->bin[rank].measured += measure->weight;
        }
    }
}

static void rank_spans(const Mapping *mapping)
{
    const State *state = mapping->advection->state;
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        if (!starts_uniform(mapping, w.cell) && *mapping->matrix[w.cell].products > 0)
            mapping->start[w.cell]->ranking =
                ranking_of(&state->distribution, &mapping->subgrid, w.cell,
                           &mapping->matrix[w.cell], mapping->start_bins);
    for (const MeasurePage *page = mapping->measures->first; page; page = page->next)
        if (mapping->subgrid.side == MOST_SIDE)
            measure_ranks(mapping, page, MOST_SIDE);
        else
            measure_ranks(mapping, page, 2);
}

static void fill_subcells(const Mapping *mapping, const MeasurePage *page)
{
    for (const Measure *measure = page->measure; measure < page->measure + page->count; measure++)
        for (int span = 0; span < mapping->subgrid.side; span++) {
            int subcell = path_subcell(measure->path, span);
            SpanStart start =
                *span_start(mapping, mapping->start[measure->cell], subcell,
                            measured_age(mapping, measure, span, mapping->subgrid.side));
            SubcellFill *fill = mapping_fill(mapping, measure->cell) + subcell;
            double volume = start.time_scale * measure->weight;
            *fill = (SubcellFill){fill->volume + volume, fill->water + volume * start.saturation};
        }
}

/* The tubes of a cell share one pressure gradient, so a more mobile tube flows faster, and needs
 * less of the pores for its rate. The levels are therefore dealt out by their volume x mobility,
 * and the bins take them by their rate x time of flight, of which there is `measured` in all. */
static void deal(const Mapping *mapping, CellStart *start, const Levels *levels, double pores,
                 double measured)
{
    double resistance[MOST_LEVELS] = {0}, flow[MOST_LEVELS] = {0}, total = 0;
    for (int j = 0; j < levels->count; j++) {
        resistance[j] =
            class_resistance(&mapping->advection->classes, start->class, levels->saturation[j]);
        total += flow[j] = levels->share[j] / resistance[j];
    }
    for (int k = 0, j = 0; k < mapping->start_bins; k++) {
        double weight = start->bin[k].measured, wanted = weight * (total / measured);
        double share = 0, excess = 0, driest = levels->saturation[j];
        for (; j + 1 < levels->count && wanted > flow[j]; j++) {
            wanted -= flow[j];
            share += flow[j] * resistance[j];
            excess += flow[j] * resistance[j] * (levels->saturation[j] - driest);
        }
        flow[j] -= wanted;
        share += wanted * resistance[j];
        excess += wanted * resistance[j] * (levels->saturation[j] - driest);
        start->bin[k].dealt = /* an empty bin may yet have the lead-in of a cut line */
            share > 0 ? (SpanStart){pores * share / weight, driest + excess / share}
                      : (SpanStart){pores / measured, driest};
    }
}

static double delay_of(const Mapping *mapping, const CellStart *start)
{
    if (!start->uniform)
        return DELAY_NONE;
    const FluxFunction *flux = &mapping->advection->classes.flux[start->class];
    double fraction = flux_at(flux, start->saturation).value;
    return fraction == 0   ? mapping->subgrid.side * start->bin->dealt.time_scale / flux->fastest
           : fraction == 1 ? DELAY_FLOODED
                           : DELAY_NONE;
}

static void fit_cell(const Mapping *mapping, Cell cell, double measured)
{
    const State *state = mapping->advection->state;
    CellStart *start = mapping->start[cell];
    double pores = state->pore_volume[cell];
    Levels levels;
    if (!start->uniform)
        distribution_get(&state->distribution, cell, start->saturation, mapping->bounds, &levels);
    start->uniform = start->uniform || levels.count == 1 || measured == 0;
    if (start->uniform) {
        start->ranking = (Ranking){0};
        start->bin->dealt = (SpanStart){
            measured > 0 ? pores / measured : 1.0 / mapping->subgrid.side, start->saturation};
    } else {
        deal(mapping, start, &levels, pores, measured);
    }
    mapping->delay[cell] = delay_of(mapping, start);
}

void mapping_fit_tubes(Mapping *mapping)
{
    const State *state = mapping->advection->state;
    rank_spans(mapping);
    for (Walk w = walk_cells(&state->domain); walk_next(&w);) {
        double measured = *mapping->matrix[w.cell].products;
        if (state->pore_volume[w.cell] == 0 && measured > 0)
            fail("%s: 'segment_cell' leads a line through the inactive cell (%d, %d, %d)",
                 state->model.name, w.at[X] + 1, w.at[Y] + 1, w.at[Z] + 1);
        fit_cell(mapping, w.cell, measured);
    }
    for (MeasurePage *page; (page = mapping->measures->first); free(page)) {
        if (mapping->fill)
            fill_subcells(mapping, page);
        mapping->measures->first = page->next;
    }
    mapping->gain = domain_fields(&state->domain, mapping_gain_width(mapping));
    mapping->end = allocate(state->domain.size, sizeof(CellEnd *));
}
