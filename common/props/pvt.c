#include "props/pvt.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <string.h>

static const double LEAST_SHARE = 0.01; /* of the nearest knot's value */

Law pvt_add_law(Pvt *pvt, const Knot *knots, int count)
{
    Law law = {.first = pvt->knot_count, .count = count};
    int64_t allocated = pvt->knot_count;
    pvt->knots = reserve(pvt->knots, &allocated, pvt->knot_count + count, sizeof *knots);
    memcpy(pvt->knots + pvt->knot_count, knots, count * sizeof *knots);
    pvt->knot_count += count;
    return law;
}

const char *law_fault(const Pvt *pvt, const Law *law)
{
    if (law->first < 0 || law->count < 1 || law->first + law->count > pvt->knot_count)
        return "a law names knots that there are not";
    const Knot *knots = pvt->knots + (int)law->first;
    for (int i = 0; i < (int)law->count; i++)
        if (!(knots[i].y > 0) || (i > 0 && !(knots[i].x > knots[i - 1].x)))
            return "a law's pressures must rise, and its values be positive";
    return NULL;
}

Dual knots_at(const Knot *knots, int count, double x)
{
    int low = last_at_most(&knots->x, sizeof *knots, count - 1, x), high = low + 1;
    double slope = (knots[high].y - knots[low].y) / (knots[high].x - knots[low].x);
    double value = knots[low].y + slope * (x - knots[low].x);
    double least = LEAST_SHARE * lesser(knots[low].y, knots[high].y);
    return value > least ? (Dual){value, slope} : (Dual){least, 0};
}

bool pvt_has_gas(const Pvt *pvt)
{
    bool any = false;
    for (int z = 0; z < pvt->region_count; z++)
        any |= pvt->regions[z].gas_ratio > 0;
    return any;
}

/* By the midpoint rule. */
double pvt_hydrostatic(const Pvt *pvt, const PvtRegion *pvt_region, int phase, double gravity,
                       double pressure, double deeper)
{
    const double longest = 25, most_steps = 1000;
    const Law *inverse_fvf = &pvt_region->law[LAW_INVERSE_FVF + phase];
    int steps = (int)clamp(ceil(fabs(deeper) / longest), 1, most_steps);
    double weight = pvt_region->density[phase] * gravity * deeper / steps;
    for (int i = 0; i < steps; i++) {
        double middle = pressure + 0.5 * weight * law_at(pvt, inverse_fvf, pressure).value;
        pressure += weight * law_at(pvt, inverse_fvf, middle).value;
    }
    return pressure;
}
