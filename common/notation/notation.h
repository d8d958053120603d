/* Numbers and units as people read them, in figures and in printed tables. */
#ifndef NOTATION_NOTATION_H
#define NOTATION_NOTATION_H

#include "base/tool.h"

enum { NUMBER_SIZE = 64 };

/* Writes a number to so many significant digits, as in a book: 1500 or 2.5×10⁻⁷. */
void number_text(double value, int digits, char text[NUMBER_SIZE]);

/* The two forms of number_text(), and its choice between them. An axis uses one for all ticks. */
void scientific_text(double value, int digits, char text[NUMBER_SIZE]);
void decimal_text(double value, int decimals, char text[NUMBER_SIZE]);
bool needs_power(double value);

typedef struct {
    const char *name; /* as shown; empty for a pure number */
    double size;      /* in SI units */
} DisplayUnit;

/* The unit in which to show a quantity whose SI unit is `si`, such as "m3/s": the one among the
 * user's `wanted` units, or else the customary one. For `si`, "share" stands for a fraction that is
 * shown in percent. An unknown unit is shown as it is. */
DisplayUnit unit_for(const char *si, const Words *wanted);

/* Whether the user has chosen a unit for that quantity. */
bool unit_is_wanted(const char *si, const Words *wanted);

/* A concentration has no unit, unless the user has chosen one. */
static inline const char *unit_of_concentration(const Words *wanted)
{
    return unit_is_wanted("kg/m3", wanted) ? "kg/m3" : "1";
}

/* "Name (unit)", in a new string. */
char *unit_label(const char *name, DisplayUnit unit);

/* "t = 250 days" in a new string, or in seconds if that is the rounder number. */
char *time_text(double seconds, const Words *wanted);

#endif
