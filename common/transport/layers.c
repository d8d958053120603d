#include "transport/layers.h"

#include <math.h>

/* Stacks the levels along the axis, with the wettest at its low end if it is `falling`. */
static void stack_levels(Layers *layers, bool falling)
{
    const Levels *levels = &layers->levels;
    for (int k = 0; k < layers->count; k++) {
        int band = falling ? layers->count - 1 - k : k;
        double low = (double)band / layers->count, high = (band + 1.0) / layers->count, from = 0;
        layers->saturation[k] = 0;
        for (int j = 0; j < levels->count; j++) {
            layers->share[k][j] =
                clamp(from + levels->share[j], low, high) - clamp(from, low, high);
            layers->saturation[k] += layers->count * layers->share[k][j] * levels->saturation[j];
            from += levels->share[j];
        }
    }
}

void layers_find(Layers *layers, const Distribution *distribution, Cell cell, double mean)
{
    const Levels *levels = &layers->levels;
    int last = layers->count - 1;
    distribution_get(distribution, cell, mean, (double[]){0, 1}, &layers->levels);
    for (int k = 0; k <= last && levels->count == 1; k++) {
        layers->saturation[k] = mean;
        layers->share[k][0] = 1.0 / layers->count;
    }
    if (levels->count == 1)
        return;
    double rise = *distribution_slope(distribution, cell, layers->axis) * last / layers->count;
    stack_levels(layers, rise < 0);
    double stacked_rise = fabs(layers->saturation[last] - layers->saturation[0]);
    double blend = fabs(rise) < stacked_rise ? fabs(rise) / stacked_rise : 1;
    for (int k = 0; k <= last; k++) {
        layers->saturation[k] = clamp(mean + blend * (layers->saturation[k] - mean),
                                      levels->saturation[0], levels->saturation[levels->count - 1]);
        for (int j = 0; j < levels->count; j++)
            layers->share[k][j] =
                blend * layers->share[k][j] + (1 - blend) * levels->share[j] / layers->count;
    }
}

void layers_change(const Layers *layers, const double *change, const double bounds[2], Ruler ruler,
                   Distribution *distribution, Cell cell)
{
    const Levels *levels = &layers->levels;
    Histogram histogram = {.room = BINS_PER_LEVEL * distribution->room};
    Bin bins[MOST_BINS] = {0};
    int last = layers->count - 1;
    double kept = 0; /* of the differences within the layers */
    for (int k = 0; k <= last; k++) {
        double limit = bounds[change[k] > 0], room = limit - layers->saturation[k];
        double used = room != 0 ? clamp(change[k] / room, 0, 1) : 0;
        kept += (1 - used) / layers->count;
        for (int j = 0; j < levels->count; j++)
            if (layers->share[k][j] > 1e-9)
                distribution_add(&histogram, bins, ruler, layers->share[k][j],
                                 levels->saturation[j] + used * (limit - levels->saturation[j]));
    }
    distribution_set(distribution, cell, bins, histogram.count, bounds);
    for (int slope = 0; slope < SLOPES; slope++)
        *distribution_slope(distribution, cell, slope) *= levels->count > 1 ? kept : 0;
    *distribution_slope(distribution, cell, layers->axis) =
        (layers->saturation[last] + change[last] - layers->saturation[0] - change[0]) *
        layers->count / last;
}
