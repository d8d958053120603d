/* The cells' side of the conservative transport: what they give the segments that cross them, and
 * how they take the result back. The functions that take a visit are hosts for a route with tracks.
 *
 * Each segment is cut into equal spans of time, one for each part on its track. */
#ifndef TRANSPORT_CELLS_H
#define TRANSPORT_CELLS_H

#include "grid/route.h"
#include "transport/advection.h"

/* What a segment is given: the factor on its time of flight, its cell's saturation, and from
 * START_SPANS on those of its spans. Last comes its class, if there are several. */
enum { START_STRETCH, START_MEAN, START_SPANS };

/* What it gives back. First its volume times the rise of one over its mobility, from that of the
 * cell's saturation to that of its own forecast. Then the water that it has gained by the end of
 * the forecast, and by each moment. Last, for each span, its volume and the water that it has
 * gained by the end of the step. */
enum { GAIN_RESISTANCE, GAIN_LATER, GAIN_MOMENTS };

typedef struct {
    double stretch, mean, plain;
    Scale scale;
} Start;

typedef struct {
    const Advection *step;
    Partition partition; /* of one part, if the lines have no tracks */
    int gains;           /* numbers that a cell sums: those before the spans' */
    double bounds[2];    /* of the saturations that there are, and that enter */

    Start *start;
    double *gain;
    double (*part)[2]; /* for each cell and part, what its spans have given back */
} Cells;

/* Collective. */
Cells cells_create(const Advection *step);
void cells_free(Cells *cells);

/* Collective. Widens the bounds again, after what enters has changed. */
void cells_find_bounds(Cells *cells);

static inline int cells_start_width(const Cells *cells)
{
    return START_SPANS + cells->partition.side + (cells->step->classes.count > 1);
}

static inline int cells_gain_width(const Cells *cells)
{
    return cells->gains + 2 * cells->partition.side;
}

/* First every segment's volume, rate x time, is measured. Then the tubes are fitted to the cells.
 */
void cells_measure(const void *context, Visit visit);
void cells_fit_tubes(Cells *cells);

void cells_give_start(const void *context, Visit visit);
void cells_take_gain(const void *context, Visit visit);

/* Sets the step's saturations, parts and forecast. */
void cells_average_back(const Cells *cells, Advection *step, double forecast);

#endif
