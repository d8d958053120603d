/* The spread of one quantity over the members of an ensemble. */
#ifndef SUMMARY_PERCENTILES_H
#define SUMMARY_PERCENTILES_H

#include <stdbool.h>
#include <stdint.h>

/* As for reserves, Pn is exceeded with a chance of n%: P90 is the low value and P10 the high. */
enum { P90, P50, P10, PERCENTILES };

typedef struct {
    int count;                 /* of the values that are not NaN */
    double value[PERCENTILES]; /* NaN without any */
} Percentiles;

/* Linear between the sorted values, of which the least is P100 and the largest P0. Overwrites the
 * values. */
Percentiles percentiles_of(double *values, int count);

/* Sorts times, drops those that differ from the one before by rounding, and returns how many are
 * left. */
int64_t times_merge(double *times, int64_t count);

#endif
