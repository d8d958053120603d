/* Front tracking: the exact solution of S_t + (k f(S))_x = 0 for a piecewise linear flux f and
 * piecewise constant data. Every jump opens into a Riemann fan, and fronts that meet open into a
 * new one. Where f itself changes along a tube, its value is continuous. */
#ifndef FRONTS_FRONT_TRACKING_H
#define FRONTS_FRONT_TRACKING_H

#include "fronts/riemann.h"

#include <stdint.h>

typedef enum {
    TUBE_OPEN,   /* fed at its start, and free to flow out at its end; f never falls, and k is 1 */
    TUBE_RING,   /* the same, but what leaves the end enters the start */
    TUBE_COLUMN, /* closed at both ends; f has one peak, and k > 0 may jump between segments */
} TubeKind;

/* The arrays have one value for each segment, and must live while the fronts are used. */
typedef struct {
    TubeKind kind;
    int count;
    const double *width; /* positive */
    const double *saturation;
    const double *scale; /* k, for a column */
    double inlet;        /* the saturation that enters an open tube, by its first segment's flux */
    const int *class;    /* which flux holds, if not the first throughout; not for a column */

    /* If not 0, short segments of an open tube that the waves will mix anyway start as one, which
     * spares most of the fronts. That moves no more water past any place than this share of what
     * flows until the horizon. Fans then have fewer fronts too. */
    double merging;
} Tube;

typedef struct Fronts Fronts;

/* Memory for solving one tube after another. The fluxes must outlive it. */
Fronts *fronts_create(const FluxFunction *fluxes);
void fronts_free(Fronts *fronts);

/* Sets up a tube at time 0. It can be advanced as far as the horizon. */
void fronts_start(Fronts *fronts, const Tube *tube, double horizon);

void fronts_advance(Fronts *fronts, double time);

/* Sets gain[i] to the integral over segment i of the change of S since time 0. */
void fronts_gain(const Fronts *fronts, double *gain);

/* The integral over time of f at an open tube's end. */
double fronts_outflow(const Fronts *fronts);

/* The collisions resolved since the start. */
int64_t fronts_collisions(const Fronts *fronts);

#endif
