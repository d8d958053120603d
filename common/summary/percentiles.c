#include "summary/percentiles.h"

#include "base/numbers.h"

#include <math.h>

Percentiles percentiles_of(double *values, int count)
{
    const double share_below[PERCENTILES] = {[P90] = 0.1, [P50] = 0.5, [P10] = 0.9};
    Percentiles result = {0, {NAN, NAN, NAN}};
    for (int i = 0; i < count; i++)
        if (!isnan(values[i]))
            values[result.count++] = values[i];
    sort_numbers(values, result.count);
    for (int p = 0; p < PERCENTILES && result.count > 0; p++) {
        double place = share_below[p] * (result.count - 1);
        int64_t below = (int64_t)place, above = fewer(below + 1, result.count - 1);
        result.value[p] = values[below] + (place - floor(place)) * (values[above] - values[below]);
    }
    return result;
}

int64_t times_merge(double *times, int64_t count)
{
    sort_numbers(times, count);
    int64_t kept = 0;
    for (int64_t i = 0; i < count; i++)
        if (kept == 0 || times[kept - 1] < times[i] - 1e-9 * fabs(times[i]))
            times[kept++] = times[i];
    return kept;
}
