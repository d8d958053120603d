/* A piecewise linear flux function of the saturation, and its exact Riemann solutions. */
#ifndef FRONTS_RIEMANN_H
#define FRONTS_RIEMANN_H

#include "base/numbers.h"

#include <math.h>

enum { MOST_NODES = 320, FLUX_BINS = 1024 };

typedef struct {
    int intervals;
    double saturation[MOST_NODES], value[MOST_NODES]; /* at the nodes, from saturation 0 to 1 */
    double slope[MOST_NODES];                         /* after each node */
    double bend[MOST_NODES];        /* the slope's variation up to each interval */
    double fastest;                 /* the largest size of a slope */
    double dry;                     /* the largest saturation that has the value of 0 */
    int peak;                       /* the first node with the largest value */
    int convex_until, concave_from; /* nodes */
    /* The interval where each bin starts. The bins lie between the second node and the last but
     * one, since the first interval and the last may hold much that is immobile. */
    double bin_scale;
    short bin[FLUX_BINS + 1];
} FluxFunction;

/* A point of the flux, and the interval that holds it. */
typedef struct {
    double saturation, value;
    int interval;
} Point;

/* One front of a Riemann solution. */
typedef struct {
    double speed;
    Point right;
} Wave;

/* Interpolates a function that never falls, or rises to one peak and then falls. The nodes are 0,
 * 1, the `fixed` ones, and `extra` more, put where they lower the error most. */
FluxFunction flux_create(double (*function)(const void *context, double saturation),
                         const void *context, const double *fixed, int fixed_count, int extra);

/* The same through given nodes, whose saturations rise from 0 to 1. */
FluxFunction flux_through(const double *saturation, const double *value, int count);

/* The first and the last interval go on beyond their ends. */
static inline Point flux_at(const FluxFunction *flux, double saturation)
{
    int i = flux->bin[(int)clamp((saturation - flux->saturation[1]) * flux->bin_scale + 1, 0,
                                 FLUX_BINS)];
    i += (i + 1 < flux->intervals) & (flux->saturation[i + 1] <= saturation); /* without a branch */
    while (i + 1 < flux->intervals && flux->saturation[i + 1] <= saturation)
        i++;
    return (Point){saturation, flux->value[i] + flux->slope[i] * (saturation - flux->saturation[i]),
                   i};
}

/* The point with this value that is nearest to the peak, before it or after it. */
Point flux_rising_to(const FluxFunction *flux, double value);
Point flux_falling_to(const FluxFunction *flux, double value);

/* The fronts between two points, by rising speed, and their number: none if the points are the
 * same, and never more than MOST_NODES. */
int flux_riemann(const FluxFunction *flux, Point left, Point right, Wave *waves);

/* A part of a fan may run as one front if the flux strays from its chord by less than `fine`; or by
 * less than `coarse`, if its speeds differ by less than `spread`. */
typedef struct {
    double fine, coarse, spread;
} Coarseness;

/* The same as flux_riemann() with fewer fronts, for a flux that never falls. They conserve, and
 * leave immobile fluid where it is. */
int flux_riemann_coarsely(const FluxFunction *flux, Point left, Point right,
                          const Coarseness *coarseness, Wave *waves);

/* Whether that is sure to give just one front, at flux_chord(). A weak jump does: across the width
 * w, over which the slope varies by b, the flux strays from its chord by about w b / 8. With one
 * inflection, so does a jump that its left state would overtake. */
static inline bool flux_jump_is_one_front(const FluxFunction *flux, Point left, Point right,
                                          const Coarseness *coarseness)
{
    double bend = fabs(flux->bend[right.interval] - flux->bend[left.interval]);
    double width = fabs(right.saturation - left.saturation), error = width * bend / 8;
    double slope = flux->slope[left.interval];
    bool weak =
        (error < coarseness->fine) | ((error < coarseness->coarse) & (bend < coarseness->spread));
    bool shock = (flux->concave_from < flux->convex_until) & (coarseness->coarse > 0) &
                 (slope * width >= fabs(right.value - left.value));
    return (weak | shock) & (width > 0) & ((slope > 0) | (bend == 0));
}

/* The speed of a jump in a flux that never falls. */
static inline double flux_chord(const FluxFunction *flux, Point a, Point b)
{
    return clamp((b.value - a.value) / (b.saturation - a.saturation), 0, flux->fastest);
}

#endif
