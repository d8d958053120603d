/* The well index of a partly open well. Fluid reaches such a well from above and below too, and
 * does so within the equivalent radius, where the plain index takes the flow for radial. */
/* The flow about the well is solved for by finite volumes, on rings that are equally wide in ln r,
 * and in slices of the layers. That is exact for radial flow. The well has the pressure 1, and the
 * far rock 0. */
#include "wells/well_index.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

/* Ring number INNER_RINGS lies at the equivalent radius. */
enum { SLICES = 4, INNER_RINGS = 8, RINGS = 17, BAND = RINGS + 1 };

/* The rings reach at most this far in and out, in ln r. Further in, the flow is radial. */
static const double REACH = 4;

typedef struct {
    int64_t count;
    double (*row)[BAND]; /* the entries from the diagonal on */
    double *pressure;
} Equations;

static void join(Equations *equations, int64_t node, int offset, double conductance)
{
    equations->row[node][0] += conductance;
    equations->row[node + offset][0] += conductance;
    equations->row[node][offset] -= conductance;
}

/* By Gauss's elimination within the band, in place. */
static void solve(Equations *equations)
{
    double(*row)[BAND] = equations->row, *x = equations->pressure;
    for (int64_t i = 0; i < equations->count; i++)
        for (int d = 1; d < BAND && i + d < equations->count; d++) {
            double factor = row[i][d] / row[i][0];
            for (int e = d; e < BAND; e++)
                row[i + d][e - d] -= factor * row[i][e];
            x[i + d] -= factor * x[i];
        }
    for (int64_t i = equations->count - 1; i >= 0; i--) {
        for (int d = 1; d < BAND && i + d < equations->count; d++)
            x[i] -= row[i][d] * x[i + d];
        x[i] /= row[i][0];
    }
}

/* The conductance of a slice over a unit of ln r. A dead layer gets one too, which joins nothing.
 */
static double radial(const Stratum *stratum)
{
    return stratum->horizontal > 0 ? 2 * M_PI * stratum->horizontal * stratum->height / SLICES : 1;
}

static double vertical_resistance(const Stratum *stratum)
{
    bool open = stratum->vertical > 0 && stratum->horizontal > 0;
    return open ? 0.5 * stratum->height / SLICES / stratum->vertical : INFINITY;
}

/* In units of ln r: from the well to the equivalent radius, skin included. */
static double span_of(const Stratum *stratum)
{
    return SLICES * radial(stratum) / stratum->index;
}

/* From the well to the first ring, which lies `depth` within the equivalent radius. */
static double inlet_of(const Stratum *stratum, double depth)
{
    return stratum->index > 0 ? radial(stratum) / (span_of(stratum) - depth) : 0;
}

static void assemble(Equations *equations, const Stratum *strata, double radius, double depth)
{
    double inner = depth / INNER_RINGS, outer = REACH / (RINGS - 1 - INNER_RINGS);
    for (int64_t slice = 0; slice < equations->count / RINGS; slice++) {
        const Stratum *stratum = &strata[slice / SLICES];
        int64_t node = slice * RINGS;
        equations->row[node][0] += equations->pressure[node] = inlet_of(stratum, depth);
        equations->row[node + RINGS - 1][0] += radial(stratum) / outer;
        double border = radius * exp(-depth), r = border;
        for (int ring = 0; ring < RINGS; ring++, node++) {
            double width = ring < INNER_RINGS ? inner : outer, next = r * exp(width / 2);
            if (ring + 1 < RINGS)
                join(equations, node, 1, radial(stratum) / width);
            if (node + RINGS < equations->count)
                join(equations, node, RINGS,
                     M_PI * (next * next - border * border) /
                         (vertical_resistance(stratum) +
                          vertical_resistance(&strata[(slice + 1) / SLICES])));
            border = next;
            r *= exp(width);
        }
    }
}

void penetration_correct(Stratum *strata, int count)
{
    double radius = 0, depth = REACH;
    bool partial = false;
    for (const Stratum *stratum = strata; stratum < strata + count; stratum++) {
        partial |= stratum->index == 0 && isfinite(vertical_resistance(stratum));
        radius = greater(radius, stratum->radius);
        if (stratum->index > 0)
            depth = lesser(depth, 0.99 * span_of(stratum));
    }
    if (!partial || radius == 0)
        return;
    Equations equations = {.count = (int64_t)count * SLICES * RINGS};
    equations.row = allocate(equations.count, sizeof *equations.row);
    equations.pressure = allocate(equations.count, sizeof(double));
    assemble(&equations, strata, radius, depth);
    solve(&equations);
    for (int64_t k = 0; k < count; k++) {
        double rate = 0, drop = 0;
        for (int64_t node = k * SLICES * RINGS; node < (k + 1) * SLICES * RINGS; node += RINGS) {
            rate += inlet_of(&strata[k], depth) * (1 - equations.pressure[node]);
            drop += (1 - equations.pressure[node + INNER_RINGS]) / SLICES;
        }
        if (strata[k].index > 0 && rate > 0 && drop > 0)
            strata[k].index = rate / drop;
    }
    free(equations.pressure);
    free(equations.row);
}
