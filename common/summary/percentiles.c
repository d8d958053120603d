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

static bool is_before(double a, double b)
{
    return a < b - 1e-9 * fabs(b);
}

int64_t times_merge(double *times, int64_t count)
{
    sort_numbers(times, count);
    int64_t kept = 0;
    for (int64_t i = 0; i < count; i++)
        if (kept == 0 || is_before(times[kept - 1], times[i]))
            times[kept++] = times[i];
    return kept;
}

double history_at(const double *times, const double *values, int64_t count, bool is_mean,
                  double time)
{
    if (is_before(time, times[0]) || is_before(times[count - 1], time))
        return NAN;
    int64_t row = 0;
    for (int64_t high = count - 1; row < high;) {
        int64_t middle = (row + high) / 2;
        if (is_before(times[middle], time))
            row = middle + 1;
        else
            high = middle;
    }
    if (is_mean || !is_before(time, times[row]))
        return values[row];
    double share = (time - times[row - 1]) / (times[row] - times[row - 1]);
    return values[row - 1] + share * (values[row] - values[row - 1]);
}
