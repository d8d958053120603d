/* The exact displacement against brute force, on random curves and saturations. */
#include "base/numbers.h"
#include "exact/buckley_leverett.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

static double between(double low, double high)
{
    static uint64_t key;
    return low + (high - low) * hash_fraction(key++);
}

static Fluid random_fluid(int trial)
{
    Fluid fluid = {.relperm = trial % 2 ? RELPERM_COREY : RELPERM_BROOKS_COREY,
                   .lambda = between(0.5, 4)};
    for (int p = 0; p < PHASES; p++) {
        fluid.viscosity[p] = pow(10, between(-3, -1));
        fluid.residual[p] = between(0, 0.25);
        fluid.endpoint[p] = between(0.3, 1);
        fluid.exponent[p] = between(1, 4);
    }
    return fluid;
}

/* The saturation at a speed, by Osher's formula on a fine list. */
static double search(const Fluid *fluid, double initial, double inlet, double speed, int samples)
{
    double best = initial, most = -INFINITY;
    for (int i = 0; i <= samples; i++) {
        double S = initial + (inlet - initial) * i / samples;
        double value = (inlet - initial) * (fractional_flow(fluid, S) - speed * S);
        if (value > most) {
            most = value;
            best = S;
        }
    }
    return best;
}

static void excess_matches_a_search_and_does_not_depend_on_the_envelope(void **unused)
{
    (void)unused;
    for (int trial = 0; trial < 100; trial++) {
        Fluid fluid = random_fluid(trial);
        double initial = between(0, 1), inlet = between(0, 1), speed = between(0, 3);
        Displacement coarse = displacement_create(&fluid, initial, inlet, 200);
        Displacement fine = displacement_create(&fluid, initial, inlet, 3000);
        double S = search(&fluid, initial, inlet, speed, 10000);
        double expected =
            fractional_flow(&fluid, S) - fractional_flow(&fluid, initial) - speed * (S - initial);
        double found = displacement_excess(&fine, 2 * speed, 2) / 2;
        assert_true(fabs(found - expected) < 1e-6);
        assert_true(fabs(found - displacement_excess(&coarse, speed, 1)) < 1e-14);
        displacement_free(&coarse);
        displacement_free(&fine);
    }
}

/* The mixed derivative of the double integral is its integrand. */
static void resistance_integrates_the_inverse_mobility(void **unused)
{
    (void)unused;
    for (int trial = 0; trial < 20; trial++) {
        Fluid fluid = random_fluid(trial);
        double initial = between(0, 0.3), inlet = between(0.7, 1), V = between(0.1, 2), h = 1e-4;
        Displacement d = displacement_create(&fluid, initial, inlet, 10000);
        double found =
            (displacement_resistance(&d, V + h, 1 + h) - displacement_resistance(&d, V + h, 1) -
             displacement_resistance(&d, V, 1 + h) + displacement_resistance(&d, V, 1)) /
            (h * h);
        double mobility[PHASES];
        fluid_mobility(&fluid, search(&fluid, initial, inlet, V, 10000), mobility, NULL);
        assert_true(fabs(found * (mobility[WATER] + mobility[OIL]) - 1) < 1e-3);
        displacement_free(&d);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(excess_matches_a_search_and_does_not_depend_on_the_envelope),
        cmocka_unit_test(resistance_integrates_the_inverse_mobility)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
