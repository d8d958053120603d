#include "fronts/flux_functions.h"

#include "base/memory.h"

#include <stdlib.h>

enum { INTERVALS = 64 }; /* of the functions other than the fractional flow */

static double advective(const void *fluid, double saturation)
{
    return fractional_flow(fluid, saturation);
}

static double counter_current(const void *fluid, double saturation)
{
    double mobility[PHASES];
    fluid_mobility(fluid, saturation, mobility, NULL);
    return mobility[WATER] * mobility[OIL] / (mobility[WATER] + mobility[OIL]);
}

static double resistance(const void *fluid, double saturation)
{
    double mobility[PHASES];
    fluid_mobility(fluid, saturation, mobility, NULL);
    return 1 / (mobility[WATER] + mobility[OIL]);
}

FluxFunction advective_flux(const Model *model)
{
    int count = 2 + model->boundary_count;
    double *fixed = allocate(count, sizeof *fixed);
    fluid_mobile_range(&model->fluid, fixed);
    for (int b = 0; b < model->boundary_count; b++)
        fixed[2 + b] = model->boundaries[b].saturation;
    FluxFunction flux =
        flux_create(advective, &model->fluid, fixed, count, (int)model->method.intervals - 1);
    free(fixed);
    return flux;
}

static FluxFunction interpolate(double (*function)(const void *, double), const Fluid *fluid)
{
    double range[2];
    fluid_mobile_range(fluid, range);
    return flux_create(function, fluid, range, 2, INTERVALS - 1);
}

FluxFunction resistance_curve(const Fluid *fluid)
{
    return interpolate(resistance, fluid);
}

FluxFunction gravity_flux(const Fluid *fluid)
{
    return interpolate(counter_current, fluid);
}

double paper_reach(const Model *model, double step)
{
    return model->method.reach == REACH_WAVES ? advective_flux(model).fastest * step : step;
}
