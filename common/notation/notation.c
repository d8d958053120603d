#include "notation/notation.h"

#include "base/memory.h"
#include "base/units.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static void power_text(const char *factor, long exponent, char text[NUMBER_SIZE])
{
    static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    char digits[24];
    snprintf(digits, sizeof digits, "%ld", exponent);
    char *next = strcmp(factor, "1") ? stpcpy(stpcpy(text, factor), "×10") : stpcpy(text, "10");
    for (const char *c = digits; *c; c++)
        next = stpcpy(next, *c == '-' ? "⁻" : raised[*c - '0']);
}

void scientific_text(double value, int digits, char text[NUMBER_SIZE])
{
    char printed[NUMBER_SIZE], factor[NUMBER_SIZE];
    snprintf(printed, sizeof printed, "%.*e", digits - 1, fabs(value));
    char *exponent = strchr(printed, 'e');
    *exponent++ = '\0';
    snprintf(factor, sizeof factor, "%s%.15g", value < 0 ? "−" : "", strtod(printed, NULL));
    power_text(factor, strtol(exponent, NULL, 10), text);
}

void decimal_text(double value, int decimals, char text[NUMBER_SIZE])
{
    snprintf(text, NUMBER_SIZE, "%s%.*f", value < 0 ? "−" : "", decimals, fabs(value));
}

bool needs_power(double value)
{
    return value != 0 && (fabs(value) >= 1e6 || fabs(value) < 1e-3);
}

void number_text(double value, int digits, char text[NUMBER_SIZE])
{
    if (needs_power(value))
        scientific_text(value, digits, text);
    else if (fabs(value) >= pow(10, digits - 1))
        decimal_text(value, 0, text);
    else
        snprintf(text, NUMBER_SIZE, "%s%.*g", value < 0 ? "−" : "", digits, fabs(value));
}

/* The first of each kind is the customary one. */
static const struct {
    const char *si, *word, *shown;
    Quantity quantity;
} units[] = {{"s", "day", "days", DURATION},
             {"s", "s", "s", DURATION},
             {"s", "h", "h", DURATION},
             {"s", "year", "years", DURATION},
             {"Pa", "bar", "bar", PRESSURE},
             {"Pa", "Pa", "Pa", PRESSURE},
             {"Pa", "MPa", "MPa", PRESSURE},
             {"Pa", "psi", "psi", PRESSURE},
             {"m2", "mD", "mD", PERMEABILITY},
             {"m2", "m2", "m²", PERMEABILITY},
             {"m/s", "m/day", "m/day", VELOCITY},
             {"m/s", "m/s", "m/s", VELOCITY},
             {"m3", "m3", "m³", VOLUME},
             {"m3", "bbl", "bbl", VOLUME},
             {"m3/s", "m3/day", "m³/day", FLOW_RATE},
             {"m3/s", "m3/s", "m³/s", FLOW_RATE},
             {"m3/s", "bbl/day", "bbl/day", FLOW_RATE},
             {"kg/m3", "kg/m3", "kg/m³", DENSITY},
             {"kg/m3", "mg/L", "mg/L", DENSITY},
             {"kg/m3", "ug/L", "µg/L", DENSITY}};

/* The row of the last wanted unit of a kind, or -1. */
static int wanted_unit(const char *si, const Words *wanted)
{
    int found = -1;
    for (int w = 0; w < wanted->count; w++) {
        int row = 0;
        while (row < COUNT_OF(units) && strcasecmp(units[row].word, wanted->item[w]) != 0)
            row++;
        if (row == COUNT_OF(units))
            fail_usage("--unit takes s, h, day, year, Pa, MPa, bar, psi, m2, mD, m/s, m/day, m3, "
                       "bbl, m3/s, m3/day, bbl/day, kg/m3, mg/L or ug/L, not '%s'",
                       wanted->item[w]);
        found = strcmp(units[row].si, si) == 0 ? row : found;
    }
    return found;
}

bool unit_is_wanted(const char *si, const Words *wanted)
{
    return wanted_unit(si, wanted) >= 0;
}

DisplayUnit unit_for(const char *si, const Words *wanted)
{
    int chosen = wanted_unit(si, wanted);
    if (strcmp(si, "share") == 0)
        return (DisplayUnit){"%", 0.01};
    for (int row = 0; row < COUNT_OF(units); row++)
        if (chosen < 0 ? strcmp(units[row].si, si) == 0 : row == chosen)
            return (DisplayUnit){units[row].shown,
                                 units_factor(units[row].word, units[row].quantity)};
    return (DisplayUnit){strcmp(si, "1") == 0 ? "" : si, 1};
}

char *unit_label(const char *name, DisplayUnit unit)
{
    return *unit.name ? format_text("%s (%s)", name, unit.name) : format_text("%s", name);
}

char *time_text(double seconds, const Words *wanted)
{
    const double day = units_factor("day", DURATION);
    DisplayUnit unit = unit_for("s", wanted);
    bool round_in_days = seconds >= day && fabs(remainder(seconds, day / 4)) < 1e-3;
    if (wanted_unit("s", wanted) < 0 && !round_in_days)
        unit = (DisplayUnit){"s", 1};
    char number[NUMBER_SIZE];
    number_text(seconds / unit.size, 5, number);
    return format_text("t = %s %s", number, seconds == day && unit.size == day ? "day" : unit.name);
}
