#include "fronts/fluxes.h"

#include "base/memory.h"

#include <stdlib.h>

/* A rarefaction becomes a staircase of fronts, which cost time. It is kept finer than what
 * averaging back leaves of it, which is least on a large grid in three dimensions. */
enum { INTERVALS = 64, USUAL_INTERVALS = 96, FINE_INTERVALS = 160 };

/* Small grids can afford every front. On SPE10's layers, this blur adds no error yet. */
static const double BLUR = 6e-3;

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

int advective_intervals(const Model *model)
{
    bool exact = advective_blur(&model->grid) == 0 || model->method.transport == TRANSPORT_PAPER;
    return grid_is_large(&model->grid) ? INTERVALS : exact ? FINE_INTERVALS : USUAL_INTERVALS;
}

double advective_blur(const Grid *grid)
{
    return grid_dimension(grid) > 1 && !grid_is_small(grid) ? BLUR : 0;
}

Flux advective_flux(const Model *model)
{
    int count = 2 + model->boundary_count;
    double *fixed = allocate(count, sizeof *fixed);
    fluid_mobile_range(&model->fluid, fixed);
    for (int b = 0; b < model->boundary_count; b++)
        fixed[2 + b] = model->boundaries[b].saturation;
    Flux flux = flux_create(advective, &model->fluid, fixed, count, advective_intervals(model) - 1);
    free(fixed);
    return flux;
}

static Flux interpolate(double (*function)(const void *, double), const Fluid *fluid)
{
    double range[2];
    fluid_mobile_range(fluid, range);
    return flux_create(function, fluid, range, 2, INTERVALS - 1);
}

Flux resistance_curve(const Fluid *fluid)
{
    return interpolate(resistance, fluid);
}

Flux gravity_flux(const Fluid *fluid)
{
    return interpolate(counter_current, fluid);
}

double paper_reach(const Model *model, double step)
{
    return model->method.reach == REACH_WAVES ? advective_flux(model).fastest * step : step;
}
