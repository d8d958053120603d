/* The age of the fluid at a place on a line, from 0 to 1. It is t / (t + half), where t is the time
 * of flight from the line's inlet. On a line that has no inlet it is 1. */
#ifndef TRANSPORT_AGE_H
#define TRANSPORT_AGE_H

#include <math.h>

/* t at a line's start. */
static inline double arrival_at_start(int inlet)
{
    return inlet >= 0 ? 0 : INFINITY;
}

/* In the middle of one of the `side` spans of a segment, which starts at t = `arrival`. */
static inline float age_of_span(float half, float arrival, float time_of_flight, int span, int side)
{
    return 1 - half / (half + arrival + time_of_flight * (((float)span + 0.5F) / (float)side));
}

#endif
