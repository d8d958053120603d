/* The flow-capacity (F-Phi) curve of a bundle of streamtubes, the sweep efficiency and the
 * Lorenz coefficient. */
#ifndef DIAGNOSTICS_FLOW_CAPACITY_H
#define DIAGNOSTICS_FLOW_CAPACITY_H

#include <stdint.h>

typedef struct {
    double rate; /* m3/s, positive */
    double time; /* from end to end, s: its pore volume over its rate */
} Streamtube;

/* The columns of the curve. Each point sums the tubes up to some residence time, fastest
 * first. */
enum {
    CURVE_FLOW,     /* their share F of the rate */
    CURVE_STORAGE,  /* their share Phi of the pore volume */
    CURVE_INJECTED, /* that time, in pore volumes injected: t = dPhi / dF */
    CURVE_SWEEP,    /* the share of the volume that a tracer has swept by then: Phi + (1 - F) t */
    CURVE_COLUMNS
};

/* F + Phi runs from 0 to 2. A point is kept if the next would be over a step past the last one
 * kept, so every sharp corner stays, and any two gaps together are longer than a step. */
enum { STEPS_PER_UNIT = 500, MOST_POINTS = 4 * STEPS_PER_UNIT + 8 };

typedef struct {
    double column[CURVE_COLUMNS][MOST_POINTS];
    int points;
    double lorenz; /* twice the area between the whole curve and the diagonal */
} FlowCapacity;

/* Sorts the tubes, of which there must be at least one. The curve is thinned to MOST_POINTS at
 * most, but the Lorenz coefficient comes from every tube. */
FlowCapacity flow_capacity_of(Streamtube *tubes, int64_t count);

#endif
