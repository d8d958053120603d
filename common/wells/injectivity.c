/* Water floods the rock about an injector's bore long before it has flooded the cell, and most of
 * the cell's drop of pressure lies there. */
/* Within its cell an injector drives a radial Buckley-Leverett flood. A saturation S stands where
 * the pore volume within, over the water injected, is x = f'(S). The cell's mean saturation tells
 * the x of the whole cell, by Welge's tangent. The rings of rock then resist in series, each by its
 * width in ln r over its mobility. */
#include "wells/inflow.h"

#include "fronts/riemann.h"
#include "state/cell_props.h"

#include <math.h>

enum { INTERVALS = 32 };

static double resistance_at(const Curves *curves, double saturation)
{
    Dual mobility[PHASES];
    curves_mobility(curves, saturation, mobility);
    return 1 / (mobility[WATER].value + mobility[OIL].value);
}

/* Of the place within the mobile range. */
static FluxFunction flux_within(const Curves *curves, const double range[2])
{
    double place[INTERVALS + 1], fraction[INTERVALS + 1];
    for (int i = 0; i <= INTERVALS; i++) {
        Dual mobility[PHASES];
        place[i] = (double)i / INTERVALS;
        curves_mobility(curves, range[0] + place[i] * (range[1] - range[0]), mobility);
        fraction[i] = water_fraction(mobility).value;
    }
    return flux_through(place, fraction, INTERVALS + 1);
}

static double tangent_from(const FluxFunction *flux, double mean)
{
    double slope = INFINITY;
    for (int i = 0; flux->saturation[i] < mean; i++)
        slope = lesser(slope, (1 - flux->value[i]) / (mean - flux->saturation[i]));
    return slope;
}

double injectivity_factor(const State *state, const Perforation *perforation, double saturation)
{
    const NearField *near = &perforation->near;
    Curves curves = curves_of(state, perforation->cell);
    double range[2];
    curves_range(&curves, range);
    if (near->span == 0 || saturation <= range[0] || saturation >= range[1])
        return 1;
    FluxFunction flux = flux_within(&curves, range);
    double rim = near->share * tangent_from(&flux, (saturation - range[0]) / (range[1] - range[0]));
    Wave waves[MOST_NODES];
    int count = flux_riemann(&flux, flux_at(&flux, 1), flux_at(&flux, 0), waves);

    /* From the bore outward. `passed` is the share of ln r that lies behind. */
    double resistance = 0, passed = 0, behind = range[1];
    for (const Wave *wave = waves; wave < waves + count && passed < 1; wave++) {
        double front = wave->speed < rim ? 1 + log(wave->speed / rim) / (2 * near->span) : 1;
        resistance += greater(front - passed, 0) * resistance_at(&curves, behind);
        passed = greater(front, passed);
        behind = range[0] + wave->right.saturation * (range[1] - range[0]);
    }
    resistance += (1 - passed) * resistance_at(&curves, behind);
    return resistance_at(&curves, saturation) / resistance;
}
