/* A histogram that finds its own range. Its bins are as narrow as their number allows, their width
 * is a power of two, and their edges are multiples of that. So which items share a bin does not
 * depend on the order in which they come, or on how they are split among histograms. */
#ifndef BASE_HISTOGRAM_H
#define BASE_HISTOGRAM_H

#include <stdint.h>

/* The sums over a bin's items. */
typedef struct {
    double weight, moment;
} Bin;

static inline void bin_add(Bin *sum, Bin bin)
{
    *sum = (Bin){sum->weight + bin.weight, sum->moment + bin.moment};
}

/* Start from {.room = ...}, of 2 at least, with as many bins of zeros. */
typedef struct {
    int room, count;
    int shift;      /* a bin has 2^shift places */
    uint32_t first; /* bin k starts at the place (first + k) << shift */
} Histogram;

/* Makes the bins reach a place. */
void histogram_widen(Histogram *histogram, Bin *bins, uint32_t place);

/* The bin to which an item at this place is to be added. */
static inline Bin *histogram_bin(Histogram *histogram, Bin *bins, uint32_t place)
{
    if ((place >> histogram->shift) - histogram->first >= (uint32_t)histogram->count)
        histogram_widen(histogram, bins, place);
    return bins + ((place >> histogram->shift) - histogram->first);
}

/* The number of the bin that is nearest to a place, or 0 if there is none. */
static inline int histogram_nearest(const Histogram *histogram, uint32_t place)
{
    int64_t k = (int64_t)(place >> histogram->shift) - histogram->first;
    k = k < histogram->count ? k : histogram->count - 1;
    return k > 0 ? (int)k : 0;
}

/* Adds the items of another histogram, which has the same room. */
void histogram_merge(Histogram *histogram, Bin *bins, const Histogram *other, const Bin *its_bins);

#endif
