/* Mapping from the grid to the lines: the saturation and the width that each segment gets from its
 * cell, and the sums in which the cell collects what its segments gain.
 *
 * A segment is cut into equal spans of time of flight, one for each subcell on its path. A cell
 * ranks its spans by its trend, and deals its levels of saturation out to them in that order. So
 * wet and dry tubes stay apart, however finely they interleave. Bins stand in for the sort:
 * the spans of one bin get the same. */
#ifndef TRANSPORT_MAPPING_H
#define TRANSPORT_MAPPING_H

#include "grid/scatter.h"
#include "trace/flow.h"
#include "transport/advection.h"
#include "transport/age.h"
#include "transport/trend.h"

/* What the spans of one bin get. The width of each is its segment's time of flight times the scale,
 * which makes the tubes fill the pores. */
typedef struct {
    double time_scale, saturation;
} SpanStart;

/* What a cell gives its segments. A uniform one has a single bin, and a ranking of zeros. */
typedef struct {
    double saturation, resistance; /* the mean, and one over the mobility of that mean */
    int class;
    bool uniform;
    Ranking ranking;
    union {
        double measured; /* rate x time of flight */
        SpanStart dealt;
    } bin[];
} CellStart;

/* What a cell collects from the spans that were tracked, at the step's end. */
typedef struct {
    TrendData trend;
    Histogram saturations;
    Bin bin[]; /* of volume and water */
} CellEnd;

/* The spans in a subcell: their volume, and that times their saturation. */
typedef struct {
    double volume, water;
} SubcellFill;

/* The sums that a cell collects from its tubes, in this order:
 *
 *     GAIN_RESISTANCE  volume x the rise of 1 / mobility, from the cell's to the tube's forecast
 *     GAIN_LATER       the water gained by the end of the forecast
 *     GAIN_SNAPSHOTS   the water gained by each snapshot; with tracers, then by each subcell */
enum { GAIN_RESISTANCE, GAIN_LATER, GAIN_SNAPSHOTS };

/* A segment as the owner of its cell keeps it, until the tubes are fitted. */
typedef struct {
    double weight;       /* rate x time of flight */
    float arrival, time; /* as in age.h */
    Cell cell;
    SubcellPath path;
} Measure;

/* A list of pages. A single array would leave the heap with gaps as it grew. */
enum { MEASURES_ON_PAGE = 1 << 14 };
typedef struct MeasurePage {
    struct MeasurePage *next;
    int count;
    Measure measure[MEASURES_ON_PAGE];
} MeasurePage;

typedef struct {
    MeasurePage *first, *last;
} Measures;

typedef struct {
    const Advection *advection;
    Subgrid subgrid; /* of one subcell, if the lines have no paths */
    Products products;
    Ruler ruler;
    float half_age;           /* s, as in age.h */
    int start_bins, end_bins; /* the latter is 0 if the lines have no paths */
    int first_subcell;        /* among the gains */
    double bounds[2];         /* of the saturations that there are, and that enter */

    CellStart **start; /* of each owned cell; they lie in `starts` */
    double *starts;
    bool *wants_measures; /* a field: its spans are to be ranked, or there are tracers */
    Measures *measures;   /* of the segments in those cells */
    CellEnd **end;        /* null until a line is tracked in the cell */
    double *gain;         /* for each cell, as many numbers as the width below */
    TrendMatrix *matrix;  /* of each cell */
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
    return (int)((sizeof(CellStart) + mapping->start_bins * sizeof(SpanStart)) / sizeof(double));
}

static inline int mapping_end_width(const Mapping *mapping)
{
    return (int)((sizeof(CellEnd) + mapping->end_bins * sizeof(Bin)) / sizeof(double));
}

static inline int mapping_gain_width(const Mapping *mapping)
{
    return mapping->first_subcell + (mapping->fill ? mapping->subgrid.count : 0);
}

static inline SubcellFill *mapping_fill(const Mapping *mapping, int64_t cell)
{
    return mapping->fill + mapping->subgrid.count * cell;
}

/* A cell's start, and its end. */
Locator mapping_start_of, mapping_end_of;

static inline const SpanStart *span_start(const Mapping *mapping, const CellStart *start,
                                          int subcell, float age)
{
    return &start->bin[rank_of_span(&start->ranking, &mapping->subgrid, subcell, age)].dealt;
}

/* scatter_tell() delivers these measures of every segment, with the paths as tags. Once it has, the
 * tubes can be fitted. */
enum { MEASURE_RATE, MEASURE_ARRIVAL, MEASURE_TIME, MEASURES };
Receiver mapping_measure;
void mapping_fit_tubes(Mapping *mapping);

/* Takes the ends that other ranks have collected. */
Receiver mapping_add_ends;

/* Sets the step's saturations and their distribution, and its forecast, which has run so many
 * seconds more. */
void map_back(const Mapping *mapping, Advection *advection, double forecast);

/* Collective. Makes the gains of cut lines cancel in each body of connected fluid, by scaling down
 * its gains or its losses, which keeps the bounds. A cell has `width` numbers, of which the first
 * `count` are treated, each by itself. */
void cut_lines_conserve(const Flow *flow, double *gain, int width, int count);

#endif
