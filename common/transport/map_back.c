/* Mapping from the lines back to the grid: each cell gains the water that its tubes have gained. */
#include "transport/mapping.h"

#include "base/memory.h"
#include "base/numbers.h"

void *mapping_end_of(const void *context, Cell cell)
{
    const Mapping *mapping = context;
    if (!mapping->end[cell])
        mapping->end[cell] = allocate(mapping_end_width(mapping), sizeof(double));
    return mapping->end[cell];
}

void mapping_add_ends(const void *context, Delivery delivery)
{
    const Mapping *mapping = context;
    for (int64_t i = 0; i < delivery.count; i++) {
        const CellEnd *part = (const CellEnd *)(delivery.value + delivery.width * i);
        if (part->saturations.count == 0)
            continue;
        CellEnd *end = mapping_end_of(mapping, delivery.cell[i]);
        for (int k = 0; k < COUNT_OF(end->trend); k++)
            end->trend[k] += part->trend[k];
        end->saturations.room = mapping->end_bins;
        histogram_merge(&end->saturations, end->bin, &part->saturations, part->bin);
    }
}

/* A cell in which no span has changed keeps what it had. */
static void keep_distribution(const Mapping *mapping, Distribution *distribution, Cell cell)
{
    const State *state = mapping->advection->state;
    Levels levels;
    Bin bins[MOST_LEVELS];
    distribution_get(&state->distribution, cell, state->saturation[cell], mapping->bounds, &levels);
    for (int j = 0; j < levels.count; j++)
        bins[j] = (Bin){levels.share[j], levels.share[j] * levels.saturation[j]};
    distribution_set(distribution, cell, bins, levels.count, mapping->bounds);
    for (int slope = 0; slope < SLOPES && levels.count > 1; slope++)
        *distribution_slope(distribution, cell, slope) =
            *distribution_slope(&state->distribution, cell, slope);
}

/* The spans of a uniform cell count only once they change, so the others are added here. */
static void set_distribution(const Mapping *mapping, Distribution *distribution, Cell cell)
{
    const State *state = mapping->advection->state;
    CellEnd *end = mapping->end[cell];
    if (!end || end->saturations.count == 0) {
        keep_distribution(mapping, distribution, cell);
        return;
    }
    double unchanged = state->pore_volume[cell], slopes[SLOPES];
    for (int k = 0; k < end->saturations.count; k++)
        unchanged -= end->bin[k].weight;
    if (unchanged > 1e-9 * state->pore_volume[cell])
        distribution_add(&end->saturations, end->bin, mapping->ruler, unchanged,
                         state->saturation[cell]);
    distribution_set(distribution, cell, end->bin, end->saturations.count, mapping->bounds);
    if (distribution_is_uniform(distribution, cell))
        return;
    trend_fit(&mapping->matrix[cell], end->trend, state->model.fluid.gravity, slopes);
    for (int slope = 0; slope < SLOPES; slope++)
        *distribution_slope(distribution, cell, slope) = slopes[slope];
}

/* The tubes of a cell carry their rates under one pressure gradient, so together they have the
 * harmonic mean of their mobilities. That differs from the mobility of their mean saturation, most
 * of all beside a producer, where wet and dry tubes converge. Returns the ratio of the two. */
static double mobility_factor(const Mapping *mapping, Cell cell, const double *gain, double pores)
{
    const CellStart *start = mapping->start[cell];
    if (gain[GAIN_RESISTANCE] == 0 && gain[GAIN_LATER] == 0)
        return 1;
    double later = start->saturation + gain[GAIN_LATER] / pores;
    double of_tubes = start->resistance + gain[GAIN_RESISTANCE] / *mapping->matrix[cell].products;
    return clamp(class_resistance(&mapping->advection->classes, start->class, later) / of_tubes,
                 1e-6, 1e6);
}

void map_back(const Mapping *mapping, Advection *advection, double forecast)
{
    const State *state = advection->state;
    advection->saturation_rate = domain_fields(&state->domain, 1);
    advection->mobility_factor = domain_fields(&state->domain, 1);
    if (mapping->end_bins > 0)
        advection->distribution =
            distribution_create(&state->domain, (int)state->model.method.levels);
    for (Walk w = walk_cells(&state->domain); walk_next(&w);) {
        const double *gain = mapping->gain + (int64_t)mapping_gain_width(mapping) * w.cell;
        double pores = state->pore_volume[w.cell], before = state->saturation[w.cell];
        advection->mobility_factor[w.cell] =
            pores > 0 ? mobility_factor(mapping, w.cell, gain, pores) : 1;
        if (pores == 0)
            continue;
        for (int m = 0; m < advection->count; m++)
            advection->snapshots[m].saturation[w.cell] = clamp(
                before + gain[GAIN_SNAPSHOTS + m] / pores, mapping->bounds[0], mapping->bounds[1]);
        advection->saturation_rate[w.cell] =
            (gain[GAIN_LATER] - gain[mapping->first_subcell - 1]) / pores / forecast;
        if (mapping->end_bins > 0)
            set_distribution(mapping, &advection->distribution, w.cell);
    }
    /* The tubes in an injector's cell are all alike, and know nothing of the radial flood within
     * it. So their spread is not used. */
    const Flow *flow = advection->flow;
    for (const SourceTerm *t = flow->terms; t < flow->terms + flow->term_count; t++)
        if (t->end == INLET && t->face == NO_FACE)
            advection->mobility_factor[t->cell] = 1;
}
