#include "plot/display.h"

#include "base/memory.h"
#include "base/units.h"
#include "export/cell_field.h"
#include "plot/axis.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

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
             {"m3", "m3", "m³", VOLUME},
             {"m3", "bbl", "bbl", VOLUME},
             {"m3/s", "m3/day", "m³/day", FLOW_RATE},
             {"m3/s", "m3/s", "m³/s", FLOW_RATE},
             {"m3/s", "bbl/day", "bbl/day", FLOW_RATE}};

/* The row of the last wanted unit of a kind, or -1. */
static int wanted_unit(const char *si, const Words *wanted)
{
    int found = -1;
    for (int w = 0; w < wanted->count; w++) {
        int row = 0;
        while (row < COUNT_OF(units) && strcasecmp(units[row].word, wanted->item[w]) != 0)
            row++;
        if (row == COUNT_OF(units))
            fail_usage("--unit takes s, h, day, year, Pa, MPa, bar, psi, m2, mD, m3, bbl, m3/s, "
                       "m3/day or bbl/day, not '%s'",
                       wanted->item[w]);
        found = strcmp(units[row].si, si) == 0 ? row : found;
    }
    return found;
}

DisplayUnit unit_for(const char *si, const Words *wanted)
{
    int chosen = wanted_unit(si, wanted);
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

#define TIME_OF_FLIGHT .log = true, .may_be_unset = true, .has_outliers = true

static const struct {
    const char *name;
    Display display;
} known[] = {{"Water saturation", {"saturation", .ramp = RAMP_WATER, .is_fraction = true}},
             {"Pressure", {.variable = "pressure"}},
             {"Porosity", {.variable = "porosity"}},
             {"Source", {.variable = "source"}},
             {"Permeability along x", {"permeability_xx", .log = true}},
             {"Permeability along y", {"permeability_yy", .log = true}},
             {"Permeability along z", {"permeability_zz", .log = true}},
             {"Time of flight from the inlet", {"time_of_flight_forward", TIME_OF_FLIGHT}},
             {"Time of flight to the outlet", {"time_of_flight_backward", TIME_OF_FLIGHT}},
             {"Swept by", {"swept_by", .is_account = true, .may_be_unset = true}},
             {"Drained by", {"drained_by", .is_account = true, .may_be_unset = true}}};

Display display_of(const Input *input, const char *field, const Words *wanted)
{
    if (strcmp(field, "permeability") == 0 && !input_has(input, field))
        field = "permeability_xx";
    cell_field_expect(input, field);
    Display display = {.variable = field};
    const char *name = field;
    for (int i = 0; i < COUNT_OF(known); i++)
        if (strcmp(known[i].display.variable, field) == 0) {
            display = known[i].display;
            name = known[i].name;
        }
    const Variable *variable = catalogue_find(field);
    char *stated = input_text(input, field, "units");
    DisplayUnit unit = unit_for(variable ? variable->units : stated ? stated : "1", wanted);
    display.label = unit_label(name, unit);
    display.unit = unit.size;
    free(stated);
    return display;
}
