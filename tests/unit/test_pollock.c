/* The vectorised passage through a cell, against small Runge-Kutta steps and in its corner cases.
 */
#include "base/numbers.h"
#include "trace/pollock.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

static double integrate(double low, double high, double x, double time)
{
    enum { STEPS = 400 };
    double z = (high - low) * time / STEPS;
    for (int step = 0; step < STEPS; step++)
        x += (low + (high - low) * x) * time / STEPS * (1 + z / 2 + z * z / 6 + z * z * z / 24);
    return x;
}

static void passages_follow_the_velocity(void **state)
{
    (void)state;
    uint64_t key = 0;
    int left = 0;
    for (int trial = 0; trial < 100; trial++) {
        Passages before = {0};
        for (int a = 0; a < AXES; a++)
            for (int i = 0; i < LANES; i++) {
                double gradient = (2 * hash_fraction(key++) - 1) * pow(10, -(i % 9));
                before.low[a][i] = (float)(2 * hash_fraction(key++) - 1);
                before.high[a][i] = before.low[a][i] + (float)gradient;
                before.position[a][i] = (float)hash_fraction(key++);
            }
        Passages after = before;
        pollock_advance(&after);
        for (int i = 0; i < LANES; i++) {
            if (after.exit[i] < 0)
                continue;
            left++;
            assert_true(after.position[after.exit[i] / 2][i] == (float)(after.exit[i] % 2));
            for (int a = 0; a < AXES; a++)
                assert_true(fabs(after.position[a][i] -
                                 integrate(before.low[a][i], before.high[a][i],
                                           before.position[a][i], after.time[i])) < 1e-5);
        }
    }
    assert_true(left > 90 * LANES);
}

static void corner_cases_end_well(void **state)
{
    (void)state;
    const struct {
        float low[2], high[2], position[2], time;
        int exit;
    } cases[] = {
        {{1, 0}, {1, 0}, {0, 0.3F}, 1, 1},           /* equal velocities, and none */
        {{0, 0}, {0, 0}, {0.5F, 0.5F}, 0, -1},       /* no flow */
        {{1, 1}, {-1, -1}, {0, 0.2F}, 0, -1},        /* a sink */
        {{1, -1}, {-1, 1}, {0, 0.5F}, 0, -1},        /* the dividing line of a saddle */
        {{-1, -1}, {-1, -1}, {1, 1}, 1, 0},          /* through a vertex */
        {{1, -1}, {1, -1}, {0, 0}, 0, 2},            /* along an edge */
        {{0.02F, -1}, {0.02F, 1}, {0, 0.5F}, 50, 1}, /* the exponential would overflow */
    };
    Passages passages = {0};
    int count = (int)(sizeof cases / sizeof *cases);
    for (int i = 0; i < count; i++)
        for (int a = 0; a < 2; a++) {
            passages.low[a][i] = cases[i].low[a];
            passages.high[a][i] = cases[i].high[a];
            passages.position[a][i] = cases[i].position[a];
        }
    pollock_advance(&passages);
    for (int i = 0; i < count; i++) {
        assert_int_equal(passages.exit[i], cases[i].exit);
        assert_true(cases[i].exit < 0 ||
                    fabsf(passages.time[i] - cases[i].time) <= 1e-6F * cases[i].time);
        for (int a = 0; a < AXES; a++)
            assert_true(passages.position[a][i] >= 0 && passages.position[a][i] <= 1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(passages_follow_the_velocity),
                                       cmocka_unit_test(corner_cases_end_well)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
