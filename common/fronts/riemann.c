#include "fronts/riemann.h"

#include "base/numbers.h"

#include <math.h>
#include <string.h>

typedef double Function(const void *context, double saturation);

static void insert_node(FluxFunction *flux, double saturation, double value)
{
    int i = 0;
    while (flux->saturation[i] < saturation)
        i++;
    if (flux->saturation[i] == saturation || flux->intervals + 2 > MOST_NODES)
        return;
    size_t later = (size_t)(++flux->intervals - i) * sizeof(double);
    memmove(flux->saturation + i + 1, flux->saturation + i, later);
    memmove(flux->value + i + 1, flux->value + i, later);
    flux->saturation[i] = saturation;
    flux->value[i] = value;
}

/* How far the function strays from an interval's chord. Three probes, since it may cross it. */
static double chord_error(const FluxFunction *flux, int i, Function *function, const void *context)
{
    double error = 0;
    for (int probe = 1; probe <= 3; probe++) {
        double s =
            flux->saturation[i] + probe * 0.25 * (flux->saturation[i + 1] - flux->saturation[i]);
        double chord = flux->value[i] + probe * 0.25 * (flux->value[i + 1] - flux->value[i]);
        error = greater(error, fabs(function(context, s) - chord));
    }
    return error;
}

/* Halves the worst interval, again and again. */
static void refine(FluxFunction *flux, Function *function, const void *context, int extra)
{
    double error[MOST_NODES];
    for (int i = 0; i < flux->intervals; i++)
        error[i] = chord_error(flux, i, function, context);
    for (; extra > 0 && flux->intervals + 2 <= MOST_NODES; extra--) {
        int worst = 0;
        double height = 0;
        for (int i = 0; i < flux->intervals; i++) {
            worst = error[i] > error[worst] ? i : worst;
            height = greater(height, flux->value[i + 1]);
        }
        double width = flux->saturation[worst + 1] - flux->saturation[worst];
        if (error[worst] <= 1e-13 * height || width < 1e-12)
            return;
        memmove(error + worst + 1, error + worst,
                (size_t)(flux->intervals - worst) * sizeof *error);
        double middle = flux->saturation[worst] + width / 2;
        insert_node(flux, middle, function(context, middle));
        for (int i = worst; i <= worst + 1; i++)
            error[i] = chord_error(flux, i, function, context);
    }
}

/* Fills any dips, such as the kinks of a table may leave beside the peak. */
static void keep_one_peak(FluxFunction *flux)
{
    for (int i = 0; i <= flux->intervals; i++)
        flux->peak = flux->value[i] > flux->value[flux->peak] ? i : flux->peak;
    for (int i = 1; i < flux->peak; i++)
        flux->value[i] = greater(flux->value[i], flux->value[i - 1]);
    for (int i = flux->intervals - 1; i > flux->peak; i--)
        flux->value[i] = greater(flux->value[i], flux->value[i + 1]);
}

static void index_intervals(FluxFunction *flux)
{
    int n = flux->intervals;
    for (int i = 0; i < n; i++) {
        flux->slope[i] =
            (flux->value[i + 1] - flux->value[i]) / (flux->saturation[i + 1] - flux->saturation[i]);
        flux->fastest = greater(flux->fastest, fabs(flux->slope[i]));
        flux->bend[i] = i > 0 ? flux->bend[i - 1] + fabs(flux->slope[i] - flux->slope[i - 1]) : 0;
    }
    for (int i = 0; i < flux->peak && flux->value[i] == 0; i++)
        flux->dry = flux->saturation[i];
    for (flux->convex_until = 1; flux->convex_until < n; flux->convex_until++)
        if (flux->slope[flux->convex_until] < flux->slope[flux->convex_until - 1])
            break;
    for (flux->concave_from = n - 1; flux->concave_from > 0; flux->concave_from--)
        if (flux->slope[flux->concave_from] > flux->slope[flux->concave_from - 1])
            break;
    flux->bin_scale =
        (FLUX_BINS - 1) / greater(flux->saturation[n - 1] - flux->saturation[1], 1e-3);
    for (int b = 1, i = 0; b <= FLUX_BINS; b++) {
        double start =
            flux->saturation[1] + (b - 1.001) / flux->bin_scale; /* early, against rounding */
        while (i + 1 < n && flux->saturation[i + 1] <= start)
            i++;
        flux->bin[b] = (short)i;
    }
}

FluxFunction flux_create(Function *function, const void *context, const double *fixed,
                         int fixed_count, int extra)
{
    FluxFunction flux = {.intervals = 1,
                         .saturation = {0, 1},
                         .value = {function(context, 0), function(context, 1)}};
    for (int i = 0; i < fixed_count && flux.intervals + 2 + extra <= MOST_NODES; i++)
        insert_node(&flux, fixed[i], function(context, fixed[i]));
    refine(&flux, function, context, extra);
    keep_one_peak(&flux);
    index_intervals(&flux);
    return flux;
}

FluxFunction flux_through(const double *saturation, const double *value, int count)
{
    FluxFunction flux = {.intervals = count - 1};
    memcpy(flux.saturation, saturation, count * sizeof *saturation);
    memcpy(flux.value, value, count * sizeof *value);
    keep_one_peak(&flux);
    index_intervals(&flux);
    return flux;
}

static Point node(const FluxFunction *flux, int i)
{
    return (Point){flux->saturation[i], flux->value[i], i - (i == flux->intervals)};
}

/* Searches between the peak and node `far`. */
static Point invert(const FluxFunction *flux, double value, int far)
{
    int near = flux->peak;
    if (value >= flux->value[near] || near == far)
        return node(flux, near);
    while (far - near > 1 || near - far > 1) {
        int middle = (near + far) / 2;
        *(flux->value[middle] > value ? &near : &far) = middle;
    }
    int i = near < far ? near : far;
    if (value <= flux->value[far])
        return node(flux, far);
    double saturation = flux->saturation[i] + (value - flux->value[i]) / flux->slope[i];
    if (saturation >= flux->saturation[i + 1])
        return node(flux, i + 1);
    return (Point){greater(saturation, flux->saturation[i]), value, i};
}

Point flux_rising_to(const FluxFunction *flux, double value)
{
    return invert(flux, value, 0);
}

Point flux_falling_to(const FluxFunction *flux, double value)
{
    return invert(flux, value, flux->intervals);
}

static double chord(Point a, Point b)
{
    return (b.value - a.value) / (b.saturation - a.saturation);
}

/* One front, whose speed rounding cannot take out of the range of the slopes. */
static inline Wave shock(const FluxFunction *flux, Point left, Point right)
{
    double a = flux->slope[left.interval], b = flux->slope[right.interval];
    return (Wave){clamp(chord(left, right), lesser(a, b), greater(a, b)), right};
}

/* The solution follows the convex hull of the flux if the saturation rises, and the concave hull if
 * it falls. Either is found by walking from the left point to the right one, and merging every
 * front with the one before it as long as that one is no slower. The walk leaps to its end where
 * all the rest would be merged: once the flux bends only the other way, or if it has one
 * inflection, at the tangent through the right point. */
int flux_riemann(const FluxFunction *flux, Point left, Point right, Wave *waves)
{
    if (left.saturation == right.saturation)
        return 0;
    bool rises = left.saturation < right.saturation;
    int step = rises ? 1 : -1, count = 0;
    int leap = rises ? flux->concave_from : flux->convex_until - 1;
    if (left.interval == right.interval || step * (left.interval - leap) >= 0) {
        waves[0] = shock(flux, left, right);
        return 1;
    }
    bool one_inflection = flux->concave_from < flux->convex_until;
    double saturation = left.saturation, value = left.value, speed = -INFINITY; /* so far */
    for (int i = left.interval; saturation != right.saturation; i += step) {
        double slope = flux->slope[i];
        double above = right.value - value - slope * (right.saturation - saturation);
        Wave wave = {slope, i == right.interval ? right : node(flux, i + rises)};
        if (i != right.interval && (i == leap || (one_inflection && step * above < 0)))
            wave = shock(flux, (Point){saturation, value, i}, right);
        if (wave.right.saturation == saturation)
            continue;
        while (speed >= wave.speed) {
            count--;
            wave.speed = clamp(chord(count > 0 ? waves[count - 1].right : left, wave.right),
                               wave.speed, speed); /* against rounding */
            speed = count > 0 ? waves[count - 1].speed : -INFINITY;
        }
        waves[count++] = wave;
        saturation = wave.right.saturation;
        value = wave.right.value;
        speed = wave.speed;
    }
    return count;
}

/* Adds a corner to a hull from `left`, and drops those before it whose front would be no slower
 * than the next. All steps of the saturation have one sign, so that needs no division. */
static inline int add_corner(Point left, Point corner, Wave *waves, int count)
{
    for (; count > 0; count--) {
        Point a = count > 1 ? waves[count - 2].right : left, b = waves[count - 1].right;
        if ((b.value - a.value) * (corner.saturation - b.saturation) <
            (corner.value - b.value) * (b.saturation - a.saturation))
            break;
    }
    waves[count].right = corner;
    return count + (corner.saturation != left.saturation);
}

/* The hull of some evenly chosen nodes. The error falls with the square of their number. */
int flux_riemann_coarsely(const FluxFunction *flux, Point left, Point right,
                          const Coarseness *coarseness, Wave *waves)
{
    bool rises = left.saturation < right.saturation;
    int first = left.interval;
    Point mobile = left;
    for (; flux->slope[first] == 0 && first != right.interval; first += rises ? 1 : -1)
        mobile = node(flux, first + rises);
    int count = add_corner(left, mobile, waves, 0), nodes = abs(right.interval - first);
    double bend = fabs(flux->bend[right.interval] - flux->bend[first]);
    double error = fabs(right.saturation - mobile.saturation) * bend / 8;
    double by_spread = bend / coarseness->spread;
    double squared = lesser(greater(by_spread * by_spread, error / coarseness->coarse),
                            error / coarseness->fine);
    int parts = 1 + (int)lesser(sqrt(squared), nodes);
    double stride = (nodes + 1.0) / parts;
    for (int k = 1; k < parts; k++) {
        int passed = (int)(k * stride);
        count =
            add_corner(left, node(flux, rises ? first + passed : first + 1 - passed), waves, count);
    }
    count = add_corner(left, right, waves, count);
    for (int i = 0; i < count; i++) /* rounding must not undo their order */
        waves[i].speed = i == 0 ? flux_chord(flux, left, waves[i].right)
                                : greater(flux_chord(flux, waves[i - 1].right, waves[i].right),
                                          waves[i - 1].speed);
    return count;
}
