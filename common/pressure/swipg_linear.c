/* The fast path of the SWIPG operator: order 1 with a diagonal tensor. */
/* With a diagonal tensor the operator is a sum of one-dimensional ones. Each acts on the pairs of
 * modes that differ only in having a slope along its axis. A cell computes both of its faces, which
 * doubles the arithmetic but lets memory be read and written once. */
#include "pressure/swipg.h"

#include "base/numbers.h"

/* Long enough for the processor to fetch each of the many fields ahead, and short enough for the
 * modes to stay in its second cache. */
enum { BLOCK = 1024 };

/* A block of one mode, and the same a cell lower and a cell higher along an axis. */
typedef struct {
    const double *low, *own, *high;
} Values;

VECTORISED static void add_pair(const Scheme *scheme, int axis, Cell first, int n, double factor,
                                Values mean, Values slope, double *restrict mean_result,
                                double *restrict slope_result)
{
    const double *penalty = scheme->penalty[axis] + first;
    const double *below = scheme->below[axis] + first, *above = scheme->above[axis] + first;
    const double *conductance = scheme->conductance[axis][axis] + first;
    int64_t s = scheme->domain->stride[axis];
    for (int64_t i = 0; i < n; i++) {
        double low_jump = (mean.low[i] - mean.own[i]) + (slope.low[i] + slope.own[i]);
        double high_jump = (mean.own[i] - mean.high[i]) + (slope.own[i] + slope.high[i]);
        double low = penalty[i] * low_jump - below[i] * slope.low[i] - above[i] * slope.own[i];
        double high =
            penalty[i + s] * high_jump - below[i + s] * slope.own[i] - above[i + s] * slope.high[i];
        mean_result[i] += factor * (high - low);
        slope_result[i] += factor * (high + low - below[i + s] * high_jump - above[i] * low_jump +
                                     4 * conductance[i] * slope.own[i]);
    }
}

/* A mode that does not count is read from zeros, and written to a spare block. */
static void add_axis(const Scheme *scheme, const Action *action, int axis, Cell first, int n)
{
    static const double zeros[BLOCK];
    static double spare[BLOCK];
    const Basis *basis = &scheme->basis;
    int64_t size = scheme->domain->size, s = scheme->domain->stride[axis];
    for (int m = 0; m < basis->count; m++) {
        ModeSet pair = 1U << m | 1U << (m + basis->step[axis]);
        if (basis->degree[m][axis] > 0 || !(pair & action->from) || !(pair & action->to))
            continue;
        Values values[2];
        double *result[2];
        for (int degree = 0; degree < 2; degree++) {
            int mode = m + degree * basis->step[axis];
            const double *u = action->u + mode * size + first;
            values[degree] = mode_set_has(action->from, mode) ? (Values){u - s, u, u + s}
                                                              : (Values){zeros, zeros, zeros};
            result[degree] =
                mode_set_has(action->to, mode) ? action->result + mode * size + first : spare;
        }
        add_pair(scheme, axis, first, n, action->factor * basis->norm[m], values[0], values[1],
                 result[0], result[1]);
    }
}

void swipg_linear_act(const Scheme *scheme, const Action *action)
{
    const Domain *domain = scheme->domain;
    for (Cell first = domain->first; first < domain->end; first += BLOCK) {
        int n = (int)fewer(BLOCK, domain->end - first);
        swipg_start_result(scheme, action, first, n);
        for (int a = 0; a < AXES; a++)
            if (scheme->basis.step[a])
                add_axis(scheme, action, a, first, n);
    }
}
