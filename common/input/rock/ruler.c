#include "input/rock/ruler.h"

#include "base/memory.h"
#include "input/rock/rock.h"

#include <math.h>

/* The share of a cell by which rounding may have moved its centre. */
static const double ROUNDING = 0.2;

static double centre(const Ruler *ruler, int cell)
{
    return 0.5 * (ruler->face[cell] + ruler->face[cell + 1]);
}

static double slack(const Ruler *ruler, int cell)
{
    return ROUNDING * (ruler->face[cell + 1] - ruler->face[cell]);
}

double ruler_extent(const Ruler *ruler)
{
    return centre(ruler, ruler->n - 1) - centre(ruler, 0);
}

bool ruler_settle(Ruler *ruler)
{
    double span = ruler->high - ruler->low, stated = ruler->unit;
    for (int u = 0; ruler->face && u < COUNT_OF(usual_length_units); u++) {
        ruler->unit = stated > 0 ? stated : usual_length_units[u];
        if (fabs(span * ruler->unit - ruler_extent(ruler)) <= slack(ruler, ruler->n - 1))
            return true;
    }
    if (stated > 0 || span != ruler->n - 1 || ruler->low < 0 || ruler->low > 1)
        return false;
    ruler->face = NULL;
    return true;
}

int ruler_cell(const Ruler *ruler, double value)
{
    double along = ruler->upward ? ruler->high - value : value - ruler->low;
    if (!ruler->face)
        return along == floor(along) && along >= 0 && along < ruler->n ? (int)along : -1;
    double position = centre(ruler, 0) + along * ruler->unit;
    int low = 0, high = ruler->n;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        *(ruler->face[middle] <= position ? &low : &high) = middle;
    }
    return fabs(position - centre(ruler, low)) <= slack(ruler, low) ? low : -1;
}
