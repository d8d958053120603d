/* How cell fields are named and coloured. */
#ifndef PLOT_DISPLAY_H
#define PLOT_DISPLAY_H

#include "io/input.h"
#include "notation/notation.h"
#include "plot/colour.h"

/* How to show a cell field. */
typedef struct {
    const char *variable;
    char *label; /* with the unit; owned */
    double unit; /* in SI units */
    Ramp ramp;
    bool log;
    bool is_fraction;  /* best shown from 0 to 1 */
    bool is_account;   /* a number that stands for a well or a boundary */
    bool may_be_unset; /* where it is negative, since no streamline passes */
    bool has_outliers; /* which should not set the range */
} Display;

/* Fails unless the file has this cell field. "permeability" stands for permeability_xx. */
Display display_of(const Input *input, const char *field, const Words *wanted);

#endif
