#include "input/rock/rock.h"

#include <math.h>
#include <stdlib.h>

const double usual_length_units[3] = {1, 0.3048, 0.01};

const char *const property_name[PROPERTIES] = {
    "permeability_xx", "permeability_yy", "permeability_zz", "permeability_xy", "permeability_xz",
    "permeability_yz", "porosity",        "saturation",      "net_to_gross",    "active"};

void rock_free(Rock *rock)
{
    for (int p = 0; p < PROPERTIES; p++) {
        disk_array_free(rock->of[p].store);
        free(rock->of[p].origin);
        free(rock->of[p].fault);
    }
}

Values *rock_define(Rock *rock, Property property, double value, char *origin)
{
    Values *values = &rock->of[property];
    disk_array_free(values->store);
    free(values->origin);
    free(values->fault);
    *values = (Values){.store = disk_array_create(value), .unit = property > KYZ};
    values->origin = origin;
    return values;
}

const char *property_fault(Property property, double value)
{
    if (isnan(value))
        return "is missing (NaN, a fill value or never given)";
    if (property >= KXY && property <= KYZ)
        return fabs(value) > 1e100 ? "is out of range" : NULL;
    double rounding = property_is_fraction(property) ? 1e-6 : 0;
    if (value < -rounding)
        return "is negative";
    if (property == ACTIVE)
        return value == 0 || value == 1 ? NULL : "is neither 0 nor 1";
    if (property_is_fraction(property))
        return value > 1 + rounding ? "is above 1, and must be a fraction, not a percentage" : NULL;
    return value > 1e100 ? "is out of range" : NULL;
}
