/* The cells' side of the conservative transport: what they give the segments that cross them, and
 * how they take the result back. The functions that take a visit are hosts for a route.
 *
 * Each segment is cut into equal spans of time, one for each part on its track. */
#ifndef TRANSPORT_CELLS_H
#define TRANSPORT_CELLS_H

#include "grid/route.h"
#include "transport/advection.h"

/* Under one pressure gradient a tube needs room in proportion to its rate over its mobility, so wet
 * tubes outrun dry ones within a cell, or lag behind them. A segment's time of flight is multiplied
 * by its cell's stretch, and by the sum of the rooms on its track. */
typedef struct {
    float room;
    int share;
} Part;

/* What a cell gives. A level one has no parts, and the rooms of any track sum to 1. */
typedef struct {
    double stretch;
    Scale scale;       /* of its parts' saturations */
    double resistance; /* of its mean saturation */
    int class;
    bool level;
    Part part[];
} Start;

/* What it takes back. First the tubes' volume times the rise of one over their mobility, from that
 * of the cell's saturation to that of their own forecast. Then the water that it has gained by the
 * end of the forecast, and by each moment. Last, what each part has gained by the end of the step.
 */
enum { GAIN_RESISTANCE, GAIN_LATER, GAIN_MOMENTS };

typedef struct {
    const Advection *step;
    Partition partition; /* of one part, if the lines have no tracks */
    int first_part;      /* among the gains */
    double bounds[2];    /* of the saturations that there are, and that enter */

    double *start, *gain; /* for each cell, as many numbers as the widths below */
    double *volume;       /* for each cell: of its tubes, and then of the spans in each part */
    double *delay;        /* a field, as a convoy wants it */
} Cells;

/* Collective. */
Cells cells_create(const Advection *step);
void cells_free(Cells *cells);

/* Collective. Widens the bounds again, after what enters has changed. */
void cells_find_bounds(Cells *cells);

static inline int cells_start_width(const Cells *cells)
{
    return (int)((sizeof(Start) + cells->partition.count * sizeof(Part)) / sizeof(double));
}

static inline int cells_gain_width(const Cells *cells)
{
    return cells->first_part + cells->partition.count;
}

/* The start of a cell in an array of them. */
static inline Start *cells_start_in(const Cells *cells, double *starts, int64_t cell)
{
    return (Start *)(starts + cells_start_width(cells) * cell);
}

static inline double start_room(const Start *start, Track track, int side)
{
    double sum = 0;
    for (int span = 0; span < side; span++)
        sum += start->part[track_part(track, span)].room;
    return sum;
}

/* First every segment's volume, rate x time, is measured, on a route that has the tracks as its
 * tags. Then the tubes are fitted to the cells. */
void cells_measure(const void *context, Visit visit);
void cells_fit_tubes(Cells *cells);

/* Sets the step's saturations, parts and forecast. */
void cells_average_back(const Cells *cells, Advection *step, double forecast);

#endif
