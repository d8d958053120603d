#include "input/units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool units_parse_time(const char *text, double *seconds)
{
    char *unit;
    *seconds = strtod(text, &unit);
    if (unit == text || !isfinite(*seconds))
        return false;
    unit += strspn(unit, " ");
    if (strcmp(unit, "day") == 0)
        *seconds *= 86400;
    return !*unit || strcmp(unit, "s") == 0 || strcmp(unit, "day") == 0;
}
