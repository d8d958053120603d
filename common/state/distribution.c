#include "state/distribution.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

enum { WHOLE = 30000 }; /* the largest level, and the sum of the shares */

Distribution distribution_create(const Domain *domain, int room)
{
    return (Distribution){.cells = domain->size,
                          .room = room,
                          .range = domain_fields(domain, 2),
                          .level = allocate(domain->size, room * sizeof(int16_t)),
                          .share = allocate(domain->size, room * sizeof(int16_t)),
                          .slopes = domain_fields(domain, SLOPES)};
}

void distribution_free(Distribution *distribution)
{
    free(distribution->range);
    free(distribution->level);
    free(distribution->share);
    free(distribution->slopes);
    *distribution = (Distribution){0};
}

Ruler ruler_for(const double mobile[2])
{
    const double zero = 0x1p30, whole = 0x1p22; /* in places */
    const double margin = 1e-3 * (mobile[1] - mobile[0]);
    /* Unequal margins keep round saturations off the edges, where rounding would decide. */
    double low = mobile[0] + margin, high = mobile[1] - 2 * margin, scale = whole / (high - low);
    return (Ruler){zero - scale * low, scale};
}

void distribution_get(const Distribution *distribution, Cell cell, double mean,
                      const double bounds[2], Levels *levels)
{
    int count = 0;
    double total = 0, centre = 0, least = mean, most = mean;
    if (distribution->range) {
        least = greater(distribution->range[cell], bounds[0]);
        most = lesser(distribution->range[distribution->cells + cell], bounds[1]);
    }
    for (int64_t at = (int64_t)cell * distribution->room;
         least < mean && mean < most && count < distribution->room && distribution->share[at] > 0;
         count++, at++) {
        total += levels->share[count] = distribution->share[at];
        centre += levels->share[count] * (levels->saturation[count] = distribution->level[at]);
    }
    if (centre == 0 || centre == WHOLE * total) {
        levels->share[0] = levels->count = 1;
        levels->saturation[0] = mean;
        return;
    }
    centre /= total;
    double scale = lesser((mean - least) / centre, (most - mean) / (WHOLE - centre));
    levels->count = count;
    for (int j = 0; j < count; j++) {
        levels->share[j] /= total;
        levels->saturation[j] = clamp(mean + scale * (levels->saturation[j] - centre), least, most);
    }
}

/* Joins the two neighbouring levels that differ least. Their shares do not count, since a thin tube
 * may carry much of the flow. */
static void join_nearest(Bin *bins, double *saturation, int count)
{
    int k = 0;
    double least = INFINITY;
    for (int j = 0; j + 1 < count; j++) {
        double gap = saturation[j + 1] - saturation[j];
        k = gap < least ? j : k;
        least = lesser(least, gap);
    }
    bin_add(&bins[k], bins[k + 1]);
    saturation[k] = bins[k].moment / bins[k].weight;
    for (int j = k + 1; j + 1 < count; j++) {
        bins[j] = bins[j + 1];
        saturation[j] = saturation[j + 1];
    }
}

void distribution_set(Distribution *distribution, Cell cell, Bin *bins, int count,
                      const double bounds[2])
{
    double total = 0, saturation[MOST_BINS];
    for (int k = 0; k < count; k++)
        total += bins[k].weight;
    int kept = 0;
    for (int k = 0; k < count; k++)
        if (bins[k].weight * WHOLE > 0.6 * total) { /* it has a share when rounded */
            saturation[kept] = bins[k].moment / bins[k].weight;
            bins[kept++] = bins[k];
        }
    for (; kept > distribution->room; kept--)
        join_nearest(bins, saturation, kept);
    double least = kept > 0 ? clamp(saturation[0], bounds[0], bounds[1]) : 0,
           most = kept > 0 ? clamp(saturation[kept - 1], bounds[0], bounds[1]) : 0;
    distribution->range[cell] = clamp(least, 0, 1);
    distribution->range[distribution->cells + cell] = clamp(most, 0, 1);
    int64_t at = (int64_t)cell * distribution->room;
    for (int j = 0; j < distribution->room && most > least; j++, at++) {
        distribution->level[at] =
            (int16_t)(j < kept ? clamp((saturation[j] - least) / (most - least), 0, 1) * WHOLE + 0.5
                               : 0);
        distribution->share[at] = (int16_t)(j < kept ? bins[j].weight / total * WHOLE + 0.5 : 0);
    }
}
