/* Mapping from the grid to the lines: the saturation and the width that each segment gets from its
 * cell, and the sums in which the cell collects what its segments gain.
 *
 * A segment is cut into equal spans of time of flight, one for each subcell on its path.
 *
 * In rough rock, wet and dry tubes interleave more finely than the subcells, and averaging would
 * mix them in each step. But they can be told apart: a tube is the drier, the longer its fluid has
 * taken from the inlet. So within a subcell the saturation is linear in a segment's age (age.h).
 * The slope is the cell's tilt, which the last step has fitted to its own tubes. */
#ifndef TRANSPORT_MAPPING_H
#define TRANSPORT_MAPPING_H

#include "grid/scatter.h"
#include "trace/flow.h"
#include "transport/advection.h"

/* In mobile ranges. A tilt is never above 0. */
enum { STEEPEST_TILT = 5 };

/* The tubes of a cell share one pressure gradient, so each has a cross-section in proportion to its
 * rate over its mobility, and a more mobile tube flows faster. A segment's time of flight is
 * therefore multiplied by the sum of the relative resistances on its path, and then by its cell's
 * time scale, which makes the tubes fill the pores. */
typedef struct {
    double base; /* a span's saturation is base + tilt x age */
    float tilt, resistance;
} SubcellStart;

/* What a cell gives its segments. A uniform one has no subcells, and a resistance of 1 on any
 * path. */
typedef struct {
    double time_scale;
    double saturation, resistance; /* the mean, and one over the mobility of that mean */
    int class;
    bool uniform;
    SubcellStart subcell[];
} CellStart;

/* The spans in a subcell: their share of the cell's pores, and their mean age. */
typedef struct {
    float share, age;
} Spans;

/* The same with all digits: their volume, and that times their saturation. */
typedef struct {
    double volume, water;
} SubcellFill;

/* The tubes in a cell, once they are fitted. */
typedef struct {
    double volume;   /* the sum of rate x time */
    double variance; /* of the spans' ages, each about the mean of its subcell */
    Spans subcell[];
} Tubes;

/* The sums that a cell collects from its tubes, in this order:
 *
 *     GAIN_RESISTANCE  volume x the rise of 1 / mobility, from the cell's to the tube's forecast
 *     GAIN_BY_AGE      age x the water held at the step's end, above the subcells' bases
 *     GAIN_LATER       the water gained by the end of the forecast
 *     GAIN_SNAPSHOTS   the water gained by each snapshot, and then by each subcell in the step */
enum { GAIN_RESISTANCE, GAIN_BY_AGE, GAIN_LATER, GAIN_SNAPSHOTS };

typedef struct {
    const Advection *advection;
    Subgrid subgrid;    /* of one subcell, if the lines have no paths */
    int given_subcells; /* in a CellStart; none if the state has none */
    int first_subcell;  /* among the gains */
    double bounds[2];   /* of the saturations that there are, and that enter */

    double *start;        /* for each cell, as many numbers as the widths below */
    double *sums;         /* of its segments' measures; only until the tubes are fitted */
    double *tubes, *gain; /* only from then on */
    SubcellFill *fill;    /* of each cell and subcell, if there are tracers */
    double *delay;        /* a field, as active_lines.h defines it */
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

static inline SubcellFill *mapping_fill(const Mapping *mapping, int64_t cell)
{
    return mapping->fill + mapping->subgrid.count * cell;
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
        sum += start->subcell[path_subcell(path, span)].resistance;
    return sum;
}

/* First scatter_tell() delivers these measures of every segment to mapping_measure(), with the
 * paths as tags. Then the tubes are fitted to the cells. */
enum { MEASURE_VOLUME, MEASURE_AGE, MEASURES };
void mapping_measure(const void *context, Delivery delivery);
void mapping_fit_tubes(Mapping *mapping);

/* Sets the step's saturations and subcells, and its forecast, which has run so many seconds more.
 */
void map_back(const Mapping *mapping, Advection *advection, double forecast);

/* Collective. Makes the gains of cut lines cancel in each body of connected fluid, by scaling down
 * its gains or its losses, which keeps the bounds. A cell has `width` numbers, of which the first
 * `count` are treated, each by itself. */
void cut_lines_conserve(const Flow *flow, double *gain, int width, int count);

#endif
