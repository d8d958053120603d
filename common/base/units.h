/* Units as reservoir engineers mean them: mD is the millidarcy, and bbl the oil barrel. */
#ifndef BASE_UNITS_H
#define BASE_UNITS_H

#include <stdbool.h>

typedef enum {
    PURE_NUMBER,
    LENGTH,
    DURATION,
    PERMEABILITY,
    PRESSURE,
    PRESSURE_GRADIENT,
    VISCOSITY,
    DENSITY,
    VELOCITY,
    ACCELERATION,
    FLOW_RATE,
    VOLUME,
    COMPRESSIBILITY,
    SPECIFIC_STORAGE,
    CONCENTRATION,
    SPECIFIC_VOLUME,
} Quantity;

#define MILLIDARCY 9.869233e-16

/* The size in SI of a unit such as "bbl/day", "lb/ft3" or "Pa s", in any letter case, or 0 if it
 * is not a unit of this quantity. An empty text is the SI unit. */
double units_factor(const char *unit, Quantity quantity);

/* Whether a spelling, such as "m^3 s-1", is of the SI unit `si`, such as "m3/s". */
bool units_agree(const char *found, const char *si);

/* Whether a text starts as "1/bar" does, so that its 1 is no number. */
bool units_is_reciprocal(const char *text);

/* Why units_factor() does not take a unit, and what to write instead; a new string. */
char *units_complaint(const char *unit, Quantity quantity);

/* For messages: the quantity's SI unit, and other units that are common for it. */
const char *units_si(Quantity quantity);
const char *units_examples(Quantity quantity);

/* Reads a time such as "1e6" or "10 day" as seconds. Returns whether the text was one. */
bool units_parse_time(const char *text, double *seconds);

#endif
