#include "base/histogram.h"

static void add_bin(Bin *sum, Bin bin)
{
    *sum = (Bin){sum->weight + bin.weight, sum->moment + bin.moment};
}

static void move_bin(Bin *bins, int from, int to)
{
    Bin bin = bins[from];
    bins[from] = (Bin){0};
    add_bin(&bins[to], bin);
}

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
    for (uint32_t widths = ((high - low) >> shift) / old.room; widths > 1; widths /= 2)
        shift++;
    while ((high >> shift) - (low >> shift) >= (uint32_t)old.room)
        shift++;
    *histogram =
        (Histogram){old.room, (int)((high >> shift) - (low >> shift)) + 1, shift, low >> shift};
    int coarser = shift - old.shift, last = old.count - 1;
    uint32_t first = old.first >> coarser;
    for (int k = 1; k < old.count && coarser > 0; k++)
        move_bin(bins, k, last = (int)(((old.first + k) >> coarser) - first));
    for (int k = last; k >= 0 && first > histogram->first; k--)
        move_bin(bins, k, k + (int)(first - histogram->first));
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
        add_bin(&bins[((other->first + k) >> coarser) - histogram->first], its_bins[k]);
}
