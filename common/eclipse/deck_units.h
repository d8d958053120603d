/* The systems of units that decks and their results use. */
#ifndef ECLIPSE_DECK_UNITS_H
#define ECLIPSE_DECK_UNITS_H

/* Sizes in SI. Liquids have one unit of volume, at the surface and in the rock. */
typedef struct {
    const char *name;
    int number; /* in the headers of results */
    double length, time, pressure, volume;
    const char *length_name, *time_name, *pressure_name, *volume_name, *rate_name;
    const char *reservoir_rate_name;
} DeckUnits;

/* METRIC, FIELD, LAB or PVT-M; null for any other name. */
const DeckUnits *deck_units_find(const char *name);

/* Those of gas at the surface. The ratio is to oil. */
typedef struct {
    double volume;
    const char *volume_name, *rate_name, *ratio_name;
} GasUnits;

const GasUnits *deck_units_gas(const DeckUnits *units);

/* Those of a number in the header of results, or null. */
const DeckUnits *deck_units_numbered(double number);

/* The size in m3 of a unit of transmissibility: cP x volume / (time x pressure). */
static inline double deck_units_transmissibility(const DeckUnits *units)
{
    return 1e-3 * units->volume / (units->time * units->pressure);
}

#endif
