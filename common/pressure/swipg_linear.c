/* The fast path of the SWIPG operator: order 1 with a diagonal tensor. */
/* With a diagonal tensor the operator is a sum of one-dimensional ones. Each acts on the pairs of
 * modes that differ only in having a slope along its axis. A cell computes both of its faces, which
 * doubles the arithmetic but lets memory be read and written once. */
#include "pressure/swipg.h"

#include "base/numbers.h"

#include <string.h>

/* Long enough for the processor to fetch each of the many fields ahead, and short enough for the
 * modes to stay in its second cache. */
enum { BLOCK = 1024 };

VECTORISED static void add_pair(const Scheme *scheme, int axis, Cell first, int n, double norm,
                                const double *restrict mean, const double *restrict slope,
                                double *restrict mean_result, double *restrict slope_result)
{
    const double *penalty = scheme->penalty[axis] + first;
    const double *below = scheme->below[axis] + first, *above = scheme->above[axis] + first;
    const double *conductance = scheme->conductance[axis][axis] + first;
    int64_t s = scheme->domain->stride[axis];
    for (int64_t i = 0; i < n; i++) {
        double low_jump = (mean[i - s] - mean[i]) + (slope[i - s] + slope[i]);
        double high_jump = (mean[i] - mean[i + s]) + (slope[i] + slope[i + s]);
        double low = penalty[i] * low_jump - below[i] * slope[i - s] - above[i] * slope[i];
        double high =
            penalty[i + s] * high_jump - below[i + s] * slope[i] - above[i + s] * slope[i + s];
        mean_result[i] += norm * (high - low);
        slope_result[i] += norm * (high + low - below[i + s] * high_jump - above[i] * low_jump +
                                   4 * conductance[i] * slope[i]);
    }
}

void swipg_linear_apply(const Scheme *scheme, const double *u, double *result)
{
    const Domain *domain = scheme->domain;
    const Basis *basis = &scheme->basis;
    for (Cell first = domain->first; first < domain->end; first += BLOCK) {
        int n = (int)fewer(BLOCK, domain->end - first);
        for (int64_t m = 0; m < basis->count; m++)
            memset(result + m * domain->size + first, 0, n * sizeof *result);
        for (int a = 0; a < AXES; a++)
            for (int m = 0; m < basis->count && basis->step[a]; m++) {
                if (basis->degree[m][a] > 0)
                    continue;
                int64_t mean = (int64_t)m * domain->size + first;
                int64_t slope = mean + (int64_t)basis->step[a] * domain->size;
                add_pair(scheme, a, first, n, basis->norm[m], u + mean, u + slope, result + mean,
                         result + slope);
            }
    }
}
