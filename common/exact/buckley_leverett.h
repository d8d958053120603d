/* Buckley and Leverett's solution: fluid of one saturation displaces fluid of another along a tube.
 * A place is given by the pore volume V between it and the inlet, and a time by the volume Q that
 * has entered, both in m3. The saturation depends on the speed V / Q alone. */
#ifndef EXACT_BUCKLEY_LEVERETT_H
#define EXACT_BUCKLEY_LEVERETT_H

#include "props/fluid.h"

/* A vertex of the convex or concave envelope of the fractional flow (Welge's construction). Its
 * saturation holds for speeds from that of the next point up to its own, so the first point is the
 * initial state and the second is the state behind the front. */
typedef struct {
    int sample;
    double saturation, flow, speed;
    double inverse_mobility; /* 1 / total mobility */
    double slower, faster;   /* its integral up to this speed, and that of it / speed^2 beyond */
} EnvelopePoint;

typedef struct {
    const Fluid *fluid;
    double sign;     /* 1 if the saturation rises, -1 if it falls */
    double *samples; /* saturations, from the initial one to the inlet's */
    EnvelopePoint *envelope;
    int sample_count, envelope_count;
} Displacement;

/* The envelope is taken over `intervals` equal steps of saturation and the kinks of the curves.
 * The fluid must outlive the result, which displacement_free() frees. */
Displacement displacement_create(const Fluid *fluid, double initial, double inlet, int intervals);
void displacement_free(Displacement *displacement);

/* The water that has passed V, m3, less the Q f(initial) that would have passed without a
 * displacement. The envelope only brackets the answer, which is then found on the true curve, to
 * rounding. */
double displacement_excess(const Displacement *d, double V, double Q);

/* The integral of 1 / total mobility over the pore volume up to V and the volume entered up to Q,
 * in Pa s m6. It is of second order in the envelope's step. */
double displacement_resistance(const Displacement *displacement, double V, double Q);

#endif
