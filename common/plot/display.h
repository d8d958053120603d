/* How physical quantities are named and in which units they are shown. */
#ifndef PLOT_DISPLAY_H
#define PLOT_DISPLAY_H

#include "base/tool.h"
#include "files/input.h"
#include "plot/colour.h"

typedef struct {
    const char *name; /* as shown; empty for a pure number */
    double size;      /* in SI units */
} DisplayUnit;

/* The unit in which to show an SI unit such as "m3/s": one of the `wanted`, or the customary one.
 * A unit that is not known is shown as it is. */
DisplayUnit unit_for(const char *si, const Words *wanted);

/* "Name (unit)", in a new string. */
char *unit_label(const char *name, DisplayUnit unit);

/* "t = 250 days" in a new string, or in seconds if that is the rounder number. */
char *time_text(double seconds, const Words *wanted);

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
