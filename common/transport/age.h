/* The age of the fluid in a segment, from 0 to 1. It is t / (t + half), where t is the time of
 * flight from the line's inlet to the segment's middle. On a line that has no inlet it is 1. */
#ifndef TRANSPORT_AGE_H
#define TRANSPORT_AGE_H

#include <math.h>

typedef struct {
    double half, sum; /* the latter is t + half */
} Age;

static inline Age age_at_start(int inlet, double half)
{
    return (Age){half, inlet >= 0 ? half : INFINITY};
}

/* Passes the line's next segment, which takes this time, and returns its age. */
static inline float age_pass(Age *age, double time)
{
    double middle = age->sum + 0.5 * time;
    age->sum += time;
    return (float)(1 - age->half / middle);
}

#endif
