#include "transport/normalised.h"

#include "base/numbers.h"
#include "state/cell_props.h"
#include "state/contents.h"

#include <stdlib.h>

/* With rock types, this leaves room on both sides for the saturations at which a phase is trapped.
 */
static const double COMMON_RANGE[2] = {0.4, 0.6};

static double map(const Normalised *normalised, Cell cell, double saturation)
{
    double ratio = content_ratio(normalised->real, normalised->capacity, cell);
    return normalised->base[cell] +
           normalised->scale[cell] * share_of_saturation(saturation, ratio);
}

/* An end of the mobile range must stay just that, or water that is trapped would creep. */
static void normalise_cell(Normalised *normalised, const Walk *w, double saturation)
{
    const State *real = normalised->real;
    Cell c = w->cell;
    double range[2], ratio = content_ratio(real, normalised->capacity, c);
    cell_range(real, c, range);
    double low = share_of_saturation(range[0], ratio), high = share_of_saturation(range[1], ratio);
    normalised->scale[c] = (normalised->range[1] - normalised->range[0]) / (high - low);
    normalised->base[c] = normalised->range[0] - normalised->scale[c] * low;
    normalised->state.saturation[c] = saturation == range[0]   ? normalised->range[0]
                                      : saturation == range[1] ? normalised->range[1]
                                                               : map(normalised, c, saturation);
    normalised->state.pore_volume[c] =
        content_of(real, normalised->capacity, c, real->pore_volume[c], saturation).volume /
        normalised->scale[c];
}

Normalised normalised_create(const State *real, double *saturation, const double *capacity,
                             const Distribution *distribution)
{
    const Domain *domain = &real->domain;
    Normalised normalised = {.state = *real,
                             .real = real,
                             .capacity = capacity,
                             .range = {COMMON_RANGE[0], COMMON_RANGE[1]}};
    normalised.state.saturation = saturation;
    normalised.state.distribution = *distribution;
    if (real->model.rock_type_count == 0)
        fluid_mobile_range(&real->model.fluid, normalised.range);
    if (cells_are_alike(real))
        return normalised;
    normalised.base = domain_fields(domain, 1);
    normalised.scale = domain_fields(domain, 1);
    normalised.state.capacity = NULL;
    normalised.state.saturation = domain_fields(domain, 1);
    normalised.state.pore_volume = domain_fields(domain, 1);
    normalised.state.distribution.range = distribution->range ? domain_fields(domain, 2) : NULL;
    for (Walk w = walk_cells(domain); walk_next(&w);) {
        if (real->porosity[w.cell] == 0)
            continue;
        normalise_cell(&normalised, &w, saturation[w.cell]);
        for (int64_t i = w.cell; distribution->range && i < 2 * (int64_t)domain->size;
             i += domain->size)
            normalised.state.distribution.range[i] =
                clamp(map(&normalised, w.cell, distribution->range[i]), 0, 1);
    }
    return normalised;
}

void normalised_free(Normalised *normalised)
{
    if (!normalised->base)
        return;
    free(normalised->base);
    free(normalised->scale);
    free(normalised->state.saturation);
    free(normalised->state.pore_volume);
    free(normalised->state.distribution.range);
}

static double share_of(const Normalised *normalised, Cell cell, double saturation)
{
    return clamp((saturation - normalised->base[cell]) / normalised->scale[cell], 0, 1);
}

void normalised_restore(const Normalised *normalised, double *saturation, const double *before,
                        double *capacity)
{
    const State *real = normalised->real;
    for (Walk w = walk_cells(&real->domain); normalised->base && walk_next(&w);) {
        Cell c = w.cell;
        if (saturation[c] == normalised->state.saturation[c]) {
            saturation[c] = before[c];
            continue;
        }
        Content content = {content_of(real, capacity, c, 0, before[c]).volume,
                           share_of(normalised, c, saturation[c])};
        saturation[c] = content_set(real, capacity, c, content, content_ratio(real, capacity, c));
    }
}

void normalised_restore_distribution(const Normalised *normalised, Distribution *distribution)
{
    const Domain *domain = &normalised->real->domain;
    for (Walk w = walk_cells(domain); normalised->base && distribution->range && walk_next(&w);)
        for (int64_t i = w.cell; normalised->scale[w.cell] > 0 && i < 2 * (int64_t)domain->size;
             i += domain->size)
            distribution->range[i] = share_of_saturation(
                share_of(normalised, w.cell, distribution->range[i]),
                1 / content_ratio(normalised->real, normalised->capacity, w.cell));
}
