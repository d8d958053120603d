/* The cells' side of the conservative transport: what they give the segments that cross them, and
 * what they take back. The functions that take a visit are hosts for a scatter.
 *
 * Each segment is cut into equal spans of time, one for each part on its track.
 *
 * Wet and dry tubes interleave more finely than any subcells, and each step would mix them. But
 * they can be told apart: a tube is the drier, the longer its fluid has taken from the inlet. So
 * within a part the saturation is linear in a segment's age, which is that time brought between 0
 * and 1. The slope is the cell's tilt, which the last step has fitted to its own tubes. */
#ifndef TRANSPORT_MAPPING_H
#define TRANSPORT_MAPPING_H

#include "grid/scatter.h"
#include "transport/advection.h"

/* In mobile ranges. A tilt is never above 0. */
enum { STEEPEST_TILT = 5 };

/* Under one pressure gradient a tube needs room in proportion to its rate over its mobility, so wet
 * tubes outrun dry ones within a cell, or age behind them. A segment's time of flight is multiplied
 * by its cell's stretch, and by the sum of the rooms on its track. */
typedef struct {
    double base; /* a span's saturation is base + tilt x age */
    float tilt, room;
} SubcellStart;

/* What a cell gives. A level one has no subcells, and the rooms of any track sum to 1. */
typedef struct {
    double time_scale;
    double saturation, resistance; /* the mean, and that of the mean */
    int class;
    bool uniform;
    SubcellStart subcell[];
} CellStart;

/* The spans in a part: their share of the cell's pores, and their mean age. */
typedef struct {
    float share, age;
} Spans;

/* The tubes in a cell, once they are fitted. */
typedef struct {
    double volume;   /* the sum of rate x time */
    double variance; /* of the spans' ages, each taken from its part's */
    Spans subcell[];
} Tubes;

/* What a cell takes back. First the tubes' volume times the rise of one over their mobility, from
 * that of the cell's saturation to that of their own forecast. Then the water that they hold at the
 * end of the step above their subcells' bases, times their ages. Then the water that the cell has
 * gained by the end of the forecast, and by each snapshot. Last, what each part has gained by the
 * end of the step. */
enum { GAIN_RESISTANCE, GAIN_BY_AGE, GAIN_LATER, GAIN_SNAPSHOTS };

typedef struct {
    const Advection *advection;
    Subgrid subgrid;    /* of one part, if the lines have no tracks */
    int given_subcells; /* in a start; none if the state has none */
    int first_subcell;  /* among the gains */
    double bounds[2];   /* of the saturations that there are, and that enter */

    double *start;        /* for each cell, as many numbers as the widths below */
    double *sums;         /* of its segments' measures; only until the tubes are fitted */
    double *tubes, *gain; /* only from then on */
    double *delay;        /* a field, as a convoy wants it */
} Mapping;

/* Collective. */
Mapping mapping_create(const Advection *advection);
void mapping_free(Mapping *mapping);

/* Collective. Widens the bounds again, after what enters has changed. */
void mapping_find_bounds(Mapping *mapping);

static inline int mapping_start_width(const Mapping *mapping)
{
    return (int)((sizeof(CellStart) + mapping->given_subcells * sizeof(SubcellStart)) /
                 sizeof(double));
}

static inline int mapping_gain_width(const Mapping *mapping)
{
    return mapping->first_subcell + mapping->subgrid.count;
}

static inline int mapping_tubes_width(const Mapping *mapping)
{
    return (int)((sizeof(Tubes) + mapping->subgrid.count * sizeof(Spans)) / sizeof(double));
}

static inline Tubes *mapping_tubes(const Mapping *mapping, int64_t cell)
{
    return (Tubes *)(mapping->tubes + mapping_tubes_width(mapping) * cell);
}

/* The start of a cell in an array of them. */
static inline CellStart *mapping_start_in(const Mapping *mapping, double *starts, int64_t cell)
{
    return (CellStart *)(starts + mapping_start_width(mapping) * cell);
}

static inline double path_resistance(const CellStart *start, SubcellPath path, int side)
{
    double sum = 0;
    for (int span = 0; span < side; span++)
        sum += start->subcell[path_subcell(path, span)].room;
    return sum;
}

/* First the segments are measured, on a scatter that has the tracks as its tags, and these values.
 * Then the tubes are fitted to the cells. */
enum { MEASURE_VOLUME, MEASURE_AGE, MEASURES };
void mapping_measure(const void *context, Delivery delivery);
void mapping_fit_tubes(Mapping *mapping);

#endif
