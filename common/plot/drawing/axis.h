/* A scale of values, along the side of a panel or a colour bar. */
#ifndef PLOT_DRAWING_AXIS_H
#define PLOT_DRAWING_AXIS_H

#include "notation/notation.h"

#include <stdint.h>

enum { MOST_TICKS = 128 };

typedef struct {
    char *label;      /* owned, or null */
    double low, high; /* NaN until set, or fitted to the data */
    bool log;
    bool reversed;  /* as depth is */
    bool from_zero; /* a fitted range includes 0 */
    bool in_full;   /* large numbers keep all their digits, as those of a map do */
    bool is_dated;  /* its values are dates */
    Words names;    /* shown in place of the numbers 0, 1, ..., if there are any; owned */
} Axis;

typedef struct {
    double value;
    char text[NUMBER_SIZE]; /* empty for a minor tick */
} Tick;

/* Whether a value has a place on the axis, if perhaps beyond its ends. */
bool axis_accepts(const Axis *axis, double value);

/* Sets the ends that are not set, to hold data from `least` to `most` with a fraction of their
 * range to spare. There are no data if least > most. The range never comes out empty. */
void axis_fit(Axis *axis, double least, double most, double spare);

/* Where a value lies: 0 at the start of the axis and 1 at its end. */
double axis_fraction(const Axis *axis, double value);
double axis_value(const Axis *axis, double fraction);

/* Round values on the axis, with at most about `intervals` steps between the labelled ones. */
int axis_ticks(const Axis *axis, int intervals, Tick ticks[MOST_TICKS]);

/* The smallest of 1, 2 or 5 times a power of ten that is at least `value`. */
double round_up(double value);

#endif
