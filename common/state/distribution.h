/* The distribution of the saturation within each cell, and its trend. Averaging the water over the
 * cell in every step would smear the fronts, and the more so the shorter the steps are. So a cell
 * keeps the levels of saturation that it holds, each with its share of the pores. The trend tells
 * only which stream tubes are the wetter ones.
 *
 * The cell's own saturation, which a user's stage may have changed, is what counts: the levels are
 * scaled to that mean when they are read. This conserves water, and keeps the bounds. */
#ifndef STATE_DISTRIBUTION_H
#define STATE_DISTRIBUTION_H

#include "base/histogram.h"
#include "base/numbers.h"
#include "io/field.h"
#include "model/model.h"

/* The trend's slopes are by the position along each axis, in cell widths, and then by the age of
 * transport/age.h. */
enum { BY_AGE = AXES, SLOPES };

/* For the owned cells. With null arrays every cell is uniform. */
typedef struct {
    int64_t cells; /* the size of a field */
    int room;      /* for so many levels in each cell */
    double *range; /* two fields: the least and the largest saturation in each cell */
    int16_t *level,
        *share;     /* for each cell and level: where it lies in that range, and its share */
    double *slopes; /* a field for each */
} Distribution;

/* Histograms have more bins than a cell keeps levels, since about half of them stay empty. */
enum { BINS_PER_LEVEL = 2, MOST_BINS = BINS_PER_LEVEL * MOST_LEVELS };

/* One cell's, by rising saturation. The shares are positive, and sum to 1. */
typedef struct {
    int count;
    double saturation[MOST_LEVELS], share[MOST_LEVELS];
} Levels;

/* One that has yet to be set. */
Distribution distribution_create(const Domain *domain, int room);

/* Collective. Null if the file has none. */
Distribution distribution_read(const Input *input, const Model *model, const Domain *domain);

/* The distribution must live until the output is closed. A null one drops the parent's. */
void distribution_write(Output *output, const Domain *domain, const Distribution *distribution);
void distribution_free(Distribution *distribution);

static inline bool distribution_is_uniform(const Distribution *distribution, Cell cell)
{
    return !distribution->range ||
           !(distribution->range[distribution->cells + cell] > distribution->range[cell]);
}

static inline double *distribution_slope(const Distribution *distribution, Cell cell, int slope)
{
    return distribution->slopes + (int64_t)slope * distribution->cells + cell;
}

/* A cell's levels, drawn together until they have this mean and lie within the bounds. A mean
 * beyond their range leaves only one. */
void distribution_get(const Distribution *distribution, Cell cell, double mean,
                      const double bounds[2], Levels *levels);

/* Sets a cell's levels from bins of volume and water, which it uses up, and holds them within the
 * bounds. */
void distribution_set(Distribution *distribution, Cell cell, Bin *bins, int count,
                      const double bounds[2]);

/* Places saturations in a histogram. Bins always end just within the mobile range, so that tubes
 * which have only one mobile phase are never mixed with the others. */
typedef struct {
    double origin, scale;
} Ruler;

Ruler ruler_for(const double mobile[2]);

static inline uint32_t ruler_place(Ruler ruler, double saturation)
{
    return (uint32_t)clamp(ruler.origin + ruler.scale * saturation, 0, 0x1p31);
}

static inline void distribution_add(Histogram *histogram, Bin *bins, Ruler ruler, double volume,
                                    double saturation)
{
    bin_add(histogram_bin(histogram, bins, ruler_place(ruler, saturation)),
            (Bin){volume, volume * saturation});
}

#endif
