/* Front tracking against exact Riemann solutions, and against Godunov's scheme on random data. */
#include "base/numbers.h"
#include "fronts/front_tracking.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

enum { SEGMENTS = 24, MOST_SPLIT = 80 };

static double buckley_leverett(const void *context, double s)
{
    (void)context;
    return s * s / (s * s + 0.25 * (1 - s) * (1 - s));
}

static double bell(const void *context, double s)
{
    return buckley_leverett(context, s) * (1 - s) * (1 - s);
}

static FluxFunction flux_for(TubeKind kind)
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
        FluxFunction flux = flux_for(trial % 2 ? TUBE_OPEN : TUBE_COLUMN);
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
    FluxFunction flux = flux_for(TUBE_OPEN);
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
                           draw(),
                           NULL,
                           0};
}

/* Returns the outflow. */
static double track(const FluxFunction *flux, const Tube *tube, double time, double *result)
{
    Fronts *fronts = fronts_create(flux);
    fronts_start(fronts, tube, 1.5 * time);
    fronts_advance(fronts, time / 3);
    fronts_advance(fronts, time);
    fronts_gain(fronts, result);
    for (int i = 0; i < tube->count; i++)
        result[i] = tube->saturation[i] + result[i] / tube->width[i];
    double outflow = tube->kind == TUBE_OPEN ? fronts_outflow(fronts) : 0;
    fronts_free(fronts);
    return outflow;
}

static double godunov_flux(const FluxFunction *flux, const Tube *tube, const double *s, int split,
                           int face)
{
    int n = SEGMENTS * split;
    if (tube->kind != TUBE_COLUMN) {
        double entering = tube->kind == TUBE_OPEN ? tube->inlet : s[n - 1];
        return flux_at(flux, face > 0 ? s[face - 1] : entering).value;
    }
    if (face == 0 || face == n)
        return 0;
    double peak = flux->saturation[flux->peak];
    return lesser(tube->scale[(face - 1) / split] * flux_at(flux, lesser(s[face - 1], peak)).value,
                  tube->scale[face / split] * flux_at(flux, greater(s[face], peak)).value);
}

/* The mean distance of `tracked` from Godunov's solution with `split` cells to a segment. */
static double distance(const FluxFunction *flux, const Tube *tube, double time, int split,
                       const double *tracked)
{
    double s[SEGMENTS * MOST_SPLIT], passing[SEGMENTS * MOST_SPLIT + 1], rate = 0;
    int n = SEGMENTS * split;
    for (int i = 0; i < n; i++) {
        s[i] = tube->saturation[i / split];
        rate = greater(rate, (tube->scale ? tube->scale[i / split] : 1) / tube->width[i / split]);
    }
    int steps = (int)(time * rate * split * flux->fastest) + 1;
    for (int step = 0; step < steps; step++) {
        for (int face = 0; face <= n; face++)
            passing[face] = godunov_flux(flux, tube, s, split, face);
        for (int i = 0; i < n; i++) {
            double ratio = time / steps * split / tube->width[i / split];
            s[i] = clamp(s[i] + ratio * (passing[i] - passing[i + 1]), 0, 1);
        }
    }
    double errors[SEGMENTS] = {0}, sum = 0;
    for (int i = 0; i < n; i++)
        errors[i / split] += (s[i] - tracked[i / split]) / n;
    for (int i = 0; i < SEGMENTS; i++)
        sum += fabs(errors[i]);
    return sum;
}

/* Godunov's error falls at least as the root of its cell size, so it halves from 20 to 80. */
static void godunov_converges_to_the_fronts(void **state)
{
    (void)state;
    for (int trial = 0; trial < 12; trial++) {
        Problem problem;
        make_problem(&problem, (TubeKind)(trial % 3), 0.6);
        FluxFunction flux = flux_for(problem.tube.kind);
        double tracked[SEGMENTS], time = 1 + 5 * draw();
        track(&flux, &problem.tube, time, tracked);
        double fine = distance(&flux, &problem.tube, time, MOST_SPLIT, tracked);
        assert_true(fine < 0.01);
        assert_true(fine < 0.5 * distance(&flux, &problem.tube, time, MOST_SPLIT / 4, tracked));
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
        FluxFunction flux = flux_for(tube->kind);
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

/* The water that has passed a place is a solution of a Hamilton-Jacobi equation, so its error never
 * grows beyond that of the start. */
static void blur_saves_collisions_and_moves_no_more_water_than_it_may(void **state)
{
    (void)state;
    FluxFunction flux = flux_for(TUBE_OPEN);
    Fronts *fronts = fronts_create(&flux);
    int64_t collisions[2] = {0};
    for (int trial = 0; trial < 1000; trial++) {
        Problem problem;
        make_problem(&problem, TUBE_OPEN, 3 * draw());
        double gain[2][SEGMENTS], outflow[2], time = pow(10, 3 * draw()), moved = 0;
        for (int blurred = 0; blurred < 2; blurred++) {
            problem.tube.merging = 0.01 * blurred;
            fronts_start(fronts, &problem.tube, time);
            fronts_advance(fronts, time);
            fronts_gain(fronts, gain[blurred]);
            outflow[blurred] = fronts_outflow(fronts);
            collisions[blurred] += fronts_collisions(fronts);
        }
        for (int i = 0; i < SEGMENTS; i++) {
            moved += gain[1][i] - gain[0][i];
            assert_true(fabs(moved) <= problem.tube.merging * time);
        }
        assert_true(fabs(moved + outflow[1] - outflow[0]) < 1e-12 * time);
    }
    assert_true(collisions[1] < collisions[0]);
    fronts_free(fronts);
}

static double with_residuals(const void *context, double s)
{
    return buckley_leverett(context, clamp((s - 0.2) / 0.6, 0, 1));
}

/* The water that has passed the place x = speed, at time 1, but for a constant. */
static double passed_by(Point left, const Wave *waves, int count, double speed)
{
    for (int i = 0; i < count && waves[i].speed < speed; i++)
        left = waves[i].right;
    return left.value - speed * left.saturation;
}

static void coarse_fans_have_fewer_fronts_and_keep_near_the_exact_ones(void **state)
{
    (void)state;
    FluxFunction flux = flux_create(with_residuals, NULL, (double[]){0.2, 0.8}, 2, 159);
    const Coarseness coarseness = {1e-3, 1e-3, 0};
    int fronts[2] = {0};
    for (int trial = 0; trial < 5000; trial++) {
        Point left = flux_at(&flux, draw()), right = flux_at(&flux, draw());
        Wave exact[MOST_NODES], coarse[MOST_NODES];
        int many = flux_riemann(&flux, left, right, exact);
        int few = flux_riemann_coarsely(&flux, left, right, &coarseness, coarse);
        fronts[0] += many;
        fronts[1] += few;
        assert_true(few == 1 || !flux_jump_is_one_front(&flux, left, right, &coarseness));
        assert_true(coarse[few - 1].right.saturation == right.saturation);
        if (exact[0].speed == 0) /* immobile fluid stays */
            assert_true(coarse[0].speed == 0 &&
                        coarse[0].right.saturation == exact[0].right.saturation);
        double speed = flux.fastest * draw();
        assert_true(fabs(passed_by(left, coarse, few, speed) -
                         passed_by(left, exact, many, speed)) < 2 * coarseness.fine);
    }
    assert_true(2 * fronts[1] < fronts[0]);
}

static double linear_water(const void *context, double s)
{
    (void)context;
    return s / (s + 3 * (1 - s) * (1 - s));
}

/* The last lap of an open tube that repeats a ring's segments is that ring, until the inlet is
 * felt. */
static void a_ring_of_two_rocks_is_a_long_tube(void **state)
{
    (void)state;
    enum { LAPS = 12, COUNT = LAPS * SEGMENTS };
    const FluxFunction fluxes[] = {flux_for(TUBE_RING),
                                   flux_create(linear_water, NULL, NULL, 0, 63)};
    for (int trial = 0; trial < 20; trial++) {
        double width[COUNT], saturation[COUNT], of_ring[SEGMENTS], of_tube[COUNT], gained = 0;
        int class[COUNT];
        for (int i = 0; i < COUNT; i++) {
            width[i] = i < SEGMENTS ? 0.5 + draw() : width[i - SEGMENTS];
            saturation[i] =
                i < SEGMENTS ? clamp(1.4 * draw() - 0.2, 0, 1) : saturation[i - SEGMENTS];
            class[i] = i < SEGMENTS ? draw() < 0.5 : class[i - SEGMENTS];
        }
        double time = 40 * draw();
        track(fluxes, &(Tube){TUBE_RING, SEGMENTS, width, saturation, NULL, 0, class, 0}, time,
              of_ring);
        track(fluxes, &(Tube){TUBE_OPEN, COUNT, width, saturation, NULL, 0.5, class, 0}, time,
              of_tube);
        for (int i = 0; i < SEGMENTS; i++) {
            assert_true(fabs(of_ring[i] - of_tube[COUNT - SEGMENTS + i]) < 1e-8);
            gained += width[i] * (of_ring[i] - saturation[i]);
        }
        assert_true(fabs(gained) < 1e-10);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(riemann_fans_follow_osher),
        cmocka_unit_test(a_ring_of_two_rocks_is_a_long_tube),
        cmocka_unit_test(the_leading_shock_is_welges),
        cmocka_unit_test(blur_saves_collisions_and_moves_no_more_water_than_it_may),
        cmocka_unit_test(coarse_fans_have_fewer_fronts_and_keep_near_the_exact_ones),
        cmocka_unit_test(godunov_converges_to_the_fronts),
        cmocka_unit_test(water_bounds_and_variation_are_kept)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
