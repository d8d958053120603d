#include "plot/drawing/axis.h"

#include "base/numbers.h"
#include "notation/calendar.h"

#include <math.h>
#include <string.h>

/* Values beyond these are left out, so that no range overflows. */
static const double largest = 1e150, smallest = 1e-150;

static double forward(const Axis *axis, double value)
{
    return axis->log ? log10(greater(value, smallest)) : value;
}

static double backward(const Axis *axis, double position)
{
    return axis->log ? pow(10, position) : position;
}

bool axis_accepts(const Axis *axis, double value)
{
    return fabs(value) <= largest && (!axis->log || value >= smallest);
}

void axis_fit(Axis *axis, double least, double most, double spare)
{
    bool free_low = isnan(axis->low), free_high = isnan(axis->high);
    if (least > most)
        least = most = axis->log;
    if (axis->from_zero && !axis->log) {
        least = lesser(least, 0);
        most = greater(most, 0);
    }
    double low = forward(axis, free_low ? least : axis->low);
    double high = forward(axis, free_high ? most : axis->high);
    double margin = spare * (high - low);
    bool stays_at_zero = axis->from_zero && !axis->log && low == 0;
    if (high - low <= 1e-10 * fabs(high) + smallest) {
        low = high = free_low ? high : low;
        margin = axis->log || fabs(low) < smallest ? 1 : 0.1 * fabs(low);
        free_high = free_high || !free_low;
    }
    if (free_low)
        axis->low = backward(axis, stays_at_zero && high >= 0 ? low : low - margin);
    if (free_high)
        axis->high = backward(axis, high + margin);
}

double axis_fraction(const Axis *axis, double value)
{
    double low = forward(axis, axis->low);
    double fraction = (forward(axis, value) - low) / (forward(axis, axis->high) - low);
    return axis->reversed ? 1 - fraction : fraction;
}

double axis_value(const Axis *axis, double fraction)
{
    double low = forward(axis, axis->low), range = forward(axis, axis->high) - low;
    return backward(axis, low + range * (axis->reversed ? 1 - fraction : fraction));
}

double round_up(double value)
{
    double power = pow(10, floor(log10(value))), leading = value / power * (1 - 1e-9);
    return power * (leading <= 1 ? 1 : leading <= 2 ? 2 : leading <= 5 ? 5 : 10);
}

static int linear_ticks(const Axis *axis, int intervals, Tick ticks[MOST_TICKS])
{
    double step = round_up((axis->high - axis->low) / intervals);
    double first = ceil(axis->low / step - 1e-6), last = floor(axis->high / step + 1e-6);
    bool powers = needs_power(step * greater(fabs(first), fabs(last)));
    powers = powers && !(axis->in_full && step >= 1 && step < 1e7);
    int count = (int)clamp(last - first + 1, 0, MOST_TICKS);
    for (int i = 0; i < count; i++) {
        double value = ticks[i].value = (first + i) * step;
        if (powers && value != 0)
            scientific_text(value, 13, ticks[i].text);
        else
            decimal_text(value, powers ? 0 : (int)greater(0, ceil(-log10(step) - 1e-6)),
                         ticks[i].text);
    }
    return count;
}

static int log_ticks(const Axis *axis, int intervals, Tick ticks[MOST_TICKS])
{
    double low = log10(axis->low), high = log10(axis->high);
    int stride = (int)ceil((high - low) / intervals), count = 0;
    bool between = 3 * (high - low) <= intervals || high - low < 2; /* label 2 and 5 as well */
    bool powers = needs_power(axis->low) || axis->high >= 1e5;
    for (int decade = (int)floor(low); decade <= (int)ceil(high); decade++)
        for (int factor = 1; factor < (high - low > 9 ? 2 : 10) && count < MOST_TICKS; factor++) {
            double position = decade + log10(factor);
            bool labelled = factor == 1 ? decade % stride == 0 : between && 10 % factor == 0;
            if (position < low - 1e-9 || position > high + 1e-9 || (!labelled && high - low > 30))
                continue;
            Tick *tick = &ticks[count++];
            *tick = (Tick){.value = factor * pow(10, decade)};
            if (labelled)
                (powers ? scientific_text : number_text)(tick->value, 1, tick->text);
        }
    return count;
}

/* Whole years, months or days, whichever are the longest that fit. */
static int date_ticks(const Axis *axis, int intervals, Tick ticks[MOST_TICKS])
{
    double days = (axis->high - axis->low) / SECONDS_IN_DAY / intervals, months = days / 30.5;
    int stride = months > 6   ? 12 * (int)round_up(greater(months / 12, 1))
                 : months > 3 ? 6
                 : months > 1 ? 3
                              : 1;
    int day_stride = (int)round_up(greater(days, 1)), count = 0;
    bool in_days = days < 10;
    int first =
        in_days ? (int)floor(axis->low / SECONDS_IN_DAY) : month_of_date(axis->low) / stride;
    for (int i = first; count < MOST_TICKS; i += in_days ? day_stride : 1) {
        Tick *tick = &ticks[count];
        tick->value = in_days ? i * SECONDS_IN_DAY : date_of_month(i * stride);
        if (tick->value > axis->high)
            break;
        if (tick->value < axis->low || !date_text(tick->value, tick->text))
            continue;
        tick->text[strlen(in_days ? "2020-01-01" : stride < 12 ? "2020-01" : "2020")] = '\0';
        count++;
    }
    return count;
}

int axis_ticks(const Axis *axis, int intervals, Tick ticks[MOST_TICKS])
{
    if (axis->is_dated && month_of_date(axis->low) >= 0 && month_of_date(axis->high) >= 0)
        return date_ticks(axis, intervals, ticks);
    if (axis->log && axis->high >= 7 * axis->low)
        return log_ticks(axis, intervals, ticks);
    return linear_ticks(axis, intervals, ticks);
}
