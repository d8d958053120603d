#include "plot/display.h"

#include "base/memory.h"
#include "io/cell_field.h"

#include <stdlib.h>
#include <string.h>

#define TIME_OF_FLIGHT .log = true, .may_be_unset = true, .has_outliers = true

static const struct {
    const char *name;
    Display display;
} known[] = {{"Water saturation", {"saturation", .ramp = RAMP_WATER, .is_fraction = true}},
             {"Pressure", {.variable = "pressure"}},
             {"Porosity", {.variable = "porosity"}},
             {"Pore volume", {.variable = "pore_volume"}},
             {"Depth", {.variable = "depth"}},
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
