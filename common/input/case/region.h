/* A part of the grid with its own rock, curves, saturation, tracers or source. */
#ifndef INPUT_CASE_REGION_H
#define INPUT_CASE_REGION_H

#include "input/rock/rock.h"

enum { MOST_REGIONS = 10000 };

/* Positions that differ by less than this share of a cell are the same, as for boundaries. */
#define SAME_PLACE 1e-9

/* The cells from first[a] up to, but without, end[a]. */
typedef struct {
    int first[AXES], end[AXES];
} Span;

/* Steps `at` through a span that is not empty, with x fastest. Start with at[X] = -1.
 * Returns false after the last cell. */
static inline bool span_next(const Span *span, int at[AXES])
{
    bool starts = at[X] < 0;
    for (int a = 0; a < AXES; a++) {
        if (!starts && ++at[a] < span->end[a])
            return true;
        at[a] = span->first[a];
    }
    return starts;
}

typedef struct {
    char *label; /* "FILE:LINE: [region NAME]" */
    Span span;
    double normal[AXES], band[2]; /* the span's cells with normal . centre in the band are inside */
    bool sets[PROPERTIES];
    double value[PROPERTIES];
    int type;              /* of rock, or -1 to leave it */
    double source;         /* m3/s in all */
    double *concentration; /* of each tracer, or NaN to leave it; or null */
} Region;

/* The cells along an axis whose centres are in a range, ends included: cells[0] to cells[1] - 1. */
void cells_in_range(const Grid *grid, int axis, const double range[2], int cells[2]);

/* As span_next(), through the cells that a region has within a span. */
bool region_next(const Region *region, const Grid *grid, const Span *within, int at[AXES]);

#endif
