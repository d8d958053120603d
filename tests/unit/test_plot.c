/* Axes, colours and contours. */
#include "base/memory.h"
#include "base/numbers.h"
#include "plot/maps/overlays.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

static void numbers_read_as_in_print(void **unused)
{
    static const struct {
        double value;
        const char *text;
    } cases[] = {{0, "0"},           {0.25, "0.25"}, {-1500, "−1500"},
                 {123456, "123456"}, {1e-5, "10⁻⁵"}, {-2.5e17, "−2.5×10¹⁷"}};
    (void)unused;
    for (int i = 0; i < COUNT_OF(cases); i++) {
        char text[NUMBER_SIZE];
        number_text(cases[i].value, 4, text);
        assert_string_equal(text, cases[i].text);
    }
}

static void any_range_gets_distinct_ticks_on_its_axis(void **unused)
{
    (void)unused;
    for (uint64_t seed = 0; seed < 4000; seed += 2) {
        Axis axis = {.low = NAN, .high = NAN, .log = seed % 4 == 0};
        double least = pow(10, 60 * hash_fraction(seed) - 30) * (seed % 8 == 2 ? -1 : 1);
        double most = least + fabs(least) * pow(10, 34 * hash_fraction(seed + 1) - 18);
        axis_fit(&axis, least, most, 0.05);
        assert_true(axis.low <= least && most <= axis.high);
        Tick ticks[MOST_TICKS];
        const char *previous = "";
        int labels = 0;
        for (int i = 0, count = axis_ticks(&axis, 7, ticks); i < count; i++) {
            assert_true(fabs(axis_fraction(&axis, ticks[i].value) - 0.5) < 0.5001);
            if (*ticks[i].text) {
                assert_string_not_equal(ticks[i].text, previous);
                previous = ticks[i].text;
                labels++;
            }
        }
        assert_in_range(labels, 2, 10);
    }
}

/* CIE's L*, from 0 to 100. */
static double lightness(Colour colour)
{
    const double weights[] = {0.0722, 0.7152, 0.2126};
    double luminance = 0;
    for (int c = 0; c < 3; c++)
        luminance += weights[c] * pow(((colour >> 8 * c & 0xff) / 255.0 + 0.055) / 1.055, 2.4);
    return 116 * cbrt(luminance) - 16;
}

static void lightness_changes_steadily_along_the_ramps(void **unused)
{
    (void)unused;
    for (Ramp ramp = RAMP_VIRIDIS; ramp <= RAMP_WATER; ramp++) {
        double first = lightness(colour_on_ramp(ramp, 0)),
               last = lightness(colour_on_ramp(ramp, 1));
        assert_true(fabs(last - first) > 70);
        for (int i = 0; i <= 50; i++)
            assert_true(fabs(lightness(colour_on_ramp(ramp, i / 50.0)) - first -
                             (last - first) * i / 50) < 3);
    }
}

/* The level 0.5 of the distance from the middle of a stretched grid. */
static void a_circle_is_one_closed_contour(void **unused)
{
    enum { N = 40 };
    double face[N + 1], value[N * N];
    (void)unused;
    for (int i = 0; i <= N; i++)
        face[i] = sinh(2.0 * i / N - 1);
    for (int cell = 0; cell < N * N; cell++)
        value[cell] =
            hypot(face[cell % N] + face[cell % N + 1], face[cell / N] + face[cell / N + 1]) / 2;
    Curve curve = {0};
    contour_trace(&(Raster){{N, N}, {face, face}, value, NULL}, 0.5, &curve);
    double length = 0;
    for (int64_t i = 1; i < curve.count - 1; i++) {
        const double *at = curve.points[i].at, *before = curve.points[i - 1].at;
        assert_true(fabs(hypot(at[ACROSS], at[UP]) - 0.5) < 1e-3);
        length += hypot(at[ACROSS] - before[ACROSS], at[UP] - before[UP]);
    }
    assert_true(fabs(length - M_PI) < 0.01);
    free(curve.points);
}

/* Two high cells on a diagonal are joined by low levels, and parted by high ones. */
static void the_mean_decides_a_saddle(void **unused)
{
    double face[] = {0, 1, 2}, value[] = {1, 0, 0, 1};
    (void)unused;
    for (int high = 0; high < 2; high++) {
        Curve curve = {0};
        contour_trace(&(Raster){{2, 2}, {face, face}, value, NULL}, high ? 0.7 : 0.3, &curve);
        assert_int_equal(curve.count, 10);
        for (int i = 1; i < 4; i++) {
            const double *first = curve.points[0].at, *at = curve.points[i].at;
            assert_true((at[ACROSS] > 1) == (first[ACROSS] > 1) && (at[UP] > 1) == (first[UP] > 1));
            assert_int_equal((at[ACROSS] > 1) == (at[UP] > 1), high);
        }
        free(curve.points);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(numbers_read_as_in_print),
                                       cmocka_unit_test(any_range_gets_distinct_ticks_on_its_axis),
                                       cmocka_unit_test(lightness_changes_steadily_along_the_ramps),
                                       cmocka_unit_test(a_circle_is_one_closed_contour),
                                       cmocka_unit_test(the_mean_decides_a_saddle)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
