/* The cost of front tracking on ever longer lines of random saturations, for a step in which the
 * fluid crosses a tenth of the line. */
#include "base/memory.h"
#include "base/numbers.h"
#include "base/stopwatch.h"
#include "fronts/front_tracking.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static double fractional_flow(const void *context, double s)
{
    (void)context;
    return s * s / (s * s + 0.2 * (1 - s) * (1 - s));
}

int main(void)
{
    FluxFunction flux = flux_create(fractional_flow, NULL, NULL, 0, 63);
    Fronts *fronts = fronts_create(&flux);
    memory_keep_pages();
    printf("segments meetings_per_segment ns_per_n_log2_n\n");
    for (int n = 1000; n <= 1000000; n *= 10) {
        double *width = allocate(3 * (int64_t)n, sizeof *width), *saturation = width + n;
        for (int i = 0; i < 2 * n; i++)
            width[i] = hash_fraction((uint64_t)i);
        Tube tube = {
            .kind = TUBE_OPEN, .count = n, .width = width, .saturation = saturation, .inlet = 1};
        double best = INFINITY, step = 0.05 * n;
        for (int try = 0; try < (n < 1000000 ? 3 : 1); try++) {
            double start = stopwatch_now();
            fronts_start(fronts, &tube, step);
            fronts_advance(fronts, step);
            fronts_gain(fronts, saturation + n);
            best = lesser(best, stopwatch_now() - start);
        }
        printf("%d %.1f %.0f\n", n, (double)fronts_collisions(fronts) / n,
               1e9 * best / n / log2(n));
        free(width);
    }
    fronts_free(fronts);
    return 0;
}
