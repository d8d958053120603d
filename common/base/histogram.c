#include "base/histogram.h"

#include <string.h>

/* Makes the bins at least 2^shift wide, and has them reach from one place to another. */
static void cover(Histogram *histogram, Bin *bins, int shift, uint32_t low, uint32_t high)
{
    const Histogram old = *histogram;
    if (old.count > 0) {
        uint32_t own_low = old.first << old.shift, own_high = (old.first + old.count - 1)
                                                              << old.shift;
        low = low < own_low ? low : own_low;
        high = high > own_high ? high : own_high;
        shift = shift > old.shift ? shift : old.shift;
    }
    int needed = __builtin_clz((uint32_t)old.room) - __builtin_clz((high - low) | 1); /* at least */
    shift = shift > needed ? shift : needed;
    while ((high >> shift) - (low >> shift) >= (uint32_t)old.room)
        shift++;
    *histogram =
        (Histogram){old.room, (int)((high >> shift) - (low >> shift)) + 1, shift, low >> shift};
    int coarser = shift - old.shift, count = old.count;
    uint32_t first = old.first >> coarser;
    for (int k = 1; k < old.count && coarser > 0; k++) {
        Bin bin = bins[k];
        bins[k] = (Bin){0};
        count = (int)(((old.first + k) >> coarser) - first) + 1;
        bin_add(&bins[count - 1], bin);
    }
    if (count > 0 && first > histogram->first) {
        memmove(bins + (first - histogram->first), bins, count * sizeof *bins);
        memset(bins, 0, (first - histogram->first) * sizeof *bins);
    }
}

void histogram_widen(Histogram *histogram, Bin *bins, uint32_t place)
{
    cover(histogram, bins, 0, place, place);
}

void histogram_merge(Histogram *histogram, Bin *bins, const Histogram *other, const Bin *its_bins)
{
    if (other->count == 0)
        return;
    cover(histogram, bins, other->shift, other->first << other->shift,
          (other->first + other->count - 1) << other->shift);
    int coarser = histogram->shift - other->shift;
    for (int k = 0; k < other->count; k++)
        bin_add(&bins[((other->first + k) >> coarser) - histogram->first], its_bins[k]);
}
