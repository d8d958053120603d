/* The speed of the SWIPG operator on a state, beside that of a plain sweep through as much memory.
 */
#include "base/memory.h"
#include "base/numbers.h"
#include "base/stopwatch.h"
#include "pressure/swipg.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { TRIES = 10 };

VECTORISED static void triad(double *restrict a, const double *b, const double *c, int64_t n)
{
    for (int64_t i = 0; i < n; i++)
        a[i] = b[i] + 3 * c[i];
}

int main(int argc, char **argv)
{
    message_set_program("operator");
    memory_keep_pages();
    State *state = state_open(argc > 1 ? argv[1] : NULL);
    state_read_for_pressure(state);
    Coefficients coeffs = coefficients_forecast(state, state->previous.pressure);
    Scheme scheme = scheme_create(state, &coeffs, model_order(&state->model));
    int modes = scheme.basis.count;
    int64_t n = (int64_t)modes * state->domain.size;
    double *u = domain_fields(&state->domain, 3 * modes), *result = u + 2 * n;
    for (int64_t i = 0; i < 2 * n; i++)
        u[i] = hash_fraction((uint64_t)i);

    double sweep = INFINITY, apply = INFINITY;
    for (int try = 0; try < TRIES; try++) {
        double start = stopwatch_now();
        triad(result, u, u + n, n);
        double middle = stopwatch_now();
        swipg_apply(&scheme, u, result);
        sweep = lesser(sweep, middle - start);
        apply = lesser(apply, stopwatch_now() - middle);
    }

    /* The operator must read and write each mode once, and read four coefficients an axis. */
    int doubles = 2 * modes + 4 * grid_dimension(&state->model.grid);
    double bandwidth = 3 * 8e-9 * (double)n / sweep;
    double reached = 8e-9 * doubles * state->domain.cells / apply;
    printf("bandwidth_gb_s %.1f\noperator_gb_s %.1f\nshare %.2f\nns_per_cell %.1f\n", bandwidth,
           reached, reached / bandwidth, 1e9 * apply / state->domain.cells);
    free(u);
    scheme_free(&scheme);
    coefficients_free(&coeffs);
    state_close(state);
    return 0;
}
