/* Front tracking against exact Riemann solutions, and against Godunov's scheme on random data. */
#include "base/numbers.h"
#include "fronts/fronts.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

enum { SEGMENTS = 24, SPLIT = 60, FINE = SEGMENTS * SPLIT };

static double buckley_leverett(const void *context, double s)
{
    (void)context;
    return s * s / (s * s + 0.25 * (1 - s) * (1 - s));
}

static double bell(const void *context, double s)
{
    return buckley_leverett(context, s) * (1 - s) * (1 - s);
}

static Flux flux_for(TubeKind kind)
{
    return flux_create(kind == TUBE_COLUMN ? bell : buckley_leverett, NULL, NULL, 0, 63);
}

static double draw(void)
{
    static uint64_t key;
    return hash_fraction(key++);
}

/* Osher's formula: at x / t = speed, the saturation makes f(S) - speed S least between the two
 * states if they rise, and largest if they fall. */
static void riemann_fans_follow_osher(void **state)
{
    (void)state;
    for (int trial = 0; trial < 2000; trial++) {
        Flux flux = flux_for(trial % 2 ? TUBE_OPEN : TUBE_COLUMN);
        Point left = flux_at(&flux, trial % 7 ? draw() : 1),
              right = flux_at(&flux, trial % 5 ? draw() : 0);
        Wave waves[MOST_NODES];
        int count = flux_riemann(&flux, left, right, waves);
        double speed = flux.fastest * (2 * draw() - 1),
               sign = left.saturation < right.saturation ? 1 : -1;
        Point found = left;
        for (int i = 0; i < count && waves[i].speed < speed; i++)
            found = waves[i].right;
        for (int i = 0; i <= 200; i++) {
            double s = left.saturation + (right.saturation - left.saturation) * i / 200;
            Point other = flux_at(&flux, clamp(s, 0, 1));
            assert_true(sign * (other.value - found.value - speed * (s - found.saturation)) >
                        -1e-12);
        }
    }
}

/* With a viscosity ratio of 1/4 the shock has S = sqrt(1/5) and the speed (1 + sqrt 5) / 2. */
static void the_leading_shock_is_welges(void **state)
{
    (void)state;
    Flux flux = flux_for(TUBE_OPEN);
    Wave waves[MOST_NODES];
    int count = flux_riemann(&flux, flux_at(&flux, 1), flux_at(&flux, 0), waves);
    assert_true(fabs(waves[count - 1].speed - (1 + sqrt(5)) / 2) < 1e-3);
    assert_true(fabs(waves[count - 2].right.saturation - sqrt(0.2)) < 0.01);
}

typedef struct {
    double width[SEGMENTS], saturation[SEGMENTS], scale[SEGMENTS];
    Tube tube;
} Problem;

static void make_problem(Problem *problem, TubeKind kind, double decades)
{
    for (int i = 0; i < SEGMENTS; i++) {
        problem->width[i] = pow(10, decades * (draw() - 0.5));
        problem->saturation[i] = clamp(1.4 * draw() - 0.2, 0, 1);
        problem->scale[i] =
            i > 0 && draw() < 0.3 ? problem->scale[i - 1] : pow(10, decades * (draw() - 0.5));
    }
    problem->tube = (Tube){kind,
                           SEGMENTS,
                           problem->width,
                           problem->saturation,
                           kind == TUBE_COLUMN ? problem->scale : NULL,
                           draw()};
}

/* Returns the outflow. */
static double track(const Flux *flux, const Tube *tube, double time, double *result)
{
    Fronts *fronts = fronts_create(flux);
    fronts_start(fronts, tube, 1.5 * time);
    fronts_advance(fronts, time / 3);
    fronts_advance(fronts, time);
    fronts_gain(fronts, result, 1);
    for (int i = 0; i < tube->count; i++)
        result[i] = tube->saturation[i] + result[i] / tube->width[i];
    double outflow = tube->kind == TUBE_OPEN ? fronts_outflow(fronts) : 0;
    fronts_free(fronts);
    return outflow;
}

static double godunov_flux(const Flux *flux, const Tube *tube, const double *s, int face)
{
    if (tube->kind != TUBE_COLUMN)
        return flux_at(flux, face > 0                  ? s[face - 1]
                             : tube->kind == TUBE_OPEN ? tube->inlet
                                                       : s[FINE - 1])
            .value;
    if (face == 0 || face == FINE)
        return 0;
    double peak = flux->saturation[flux->peak];
    return lesser(tube->scale[(face - 1) / SPLIT] * flux_at(flux, lesser(s[face - 1], peak)).value,
                  tube->scale[face / SPLIT] * flux_at(flux, greater(s[face], peak)).value);
}

static void godunov(const Flux *flux, const Tube *tube, double time, double *result)
{
    double s[FINE], passing[FINE + 1], rate = 0;
    for (int i = 0; i < FINE; i++) {
        s[i] = tube->saturation[i / SPLIT];
        rate = greater(rate,
                       (tube->scale ? tube->scale[i / SPLIT] : 1) * SPLIT / tube->width[i / SPLIT]);
    }
    int steps = (int)(time * rate * flux->fastest) + 1;
    for (int step = 0; step < steps; step++) {
        for (int face = 0; face <= FINE; face++)
            passing[face] = godunov_flux(flux, tube, s, face);
        for (int i = 0; i < FINE; i++)
            s[i] = clamp(s[i] + time / steps * SPLIT / tube->width[i / SPLIT] *
                                    (passing[i] - passing[i + 1]),
                         0, 1);
    }
    for (int i = 0; i < FINE; i++)
        result[i / SPLIT] += s[i] / SPLIT;
}

static void fronts_match_godunov(void **state)
{
    (void)state;
    for (int trial = 0; trial < 12; trial++) {
        Problem problem;
        make_problem(&problem, (TubeKind)(trial % 3), 0.6);
        Flux flux = flux_for(problem.tube.kind);
        double tracked[SEGMENTS], plain[SEGMENTS] = {0}, time = 1 + 5 * draw(), error = 0;
        track(&flux, &problem.tube, time, tracked);
        godunov(&flux, &problem.tube, time, plain);
        for (int i = 0; i < SEGMENTS; i++)
            error += fabs(tracked[i] - plain[i]) / SEGMENTS;
        assert_true(error < 0.004);
    }
}

static double variation(const Tube *tube, const double *s)
{
    double sum = fabs(s[0] - (tube->kind == TUBE_OPEN ? tube->inlet : s[SEGMENTS - 1]));
    for (int i = 1; i < SEGMENTS; i++)
        sum += fabs(s[i] - s[i - 1]);
    return sum;
}

static void water_bounds_and_variation_are_kept(void **state)
{
    (void)state;
    for (int trial = 0; trial < 3000; trial++) {
        Problem problem;
        const Tube *tube = &problem.tube;
        make_problem(&problem, (TubeKind)(trial % 3), 4 * draw());
        Flux flux = flux_for(tube->kind);
        double result[SEGMENTS], time = pow(10, 7 * draw() - 3), volume = time;
        double water = track(&flux, tube, time, result);
        for (int i = 0; i < SEGMENTS; i++) {
            water += tube->width[i] * (result[i] - tube->saturation[i]);
            volume += tube->width[i];
            assert_true(result[i] > -1e-9 && result[i] < 1 + 1e-9);
        }
        water -= tube->kind == TUBE_OPEN ? time * flux_at(&flux, tube->inlet).value : 0;
        assert_true(fabs(water) < 1e-13 * volume);
        if (tube->kind != TUBE_COLUMN)
            assert_true(variation(tube, result) < variation(tube, tube->saturation) + 1e-9);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(riemann_fans_follow_osher),
                                       cmocka_unit_test(the_leading_shock_is_welges),
                                       cmocka_unit_test(fronts_match_godunov),
                                       cmocka_unit_test(water_bounds_and_variation_are_kept)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
