/* A segment's lag is t / (t + half), where t is the time of flight from its line's inlet to its
 * middle. On a line that has no inlet it is 1. */
#ifndef TRANSPORT_AGE_H
#define TRANSPORT_AGE_H

#include <math.h>

typedef struct {
    double half, sum; /* the latter is t + half */
} Lag;

static inline Lag lag_at_start(int inlet, double half)
{
    return (Lag){half, inlet >= 0 ? half : INFINITY};
}

/* Passes the line's next segment, which takes this time, and returns its lag. */
static inline float lag_pass(Lag *lag, double time)
{
    double middle = lag->sum + 0.5 * time;
    lag->sum += time;
    return (float)(1 - lag->half / middle);
}

#endif
