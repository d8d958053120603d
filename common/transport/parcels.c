#include "transport/parcels.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>

void parcels_add(Parcels *parcels, Parcel parcel)
{
    if (parcels->count == parcels->allocated)
        parcels->parcel =
            reserve(parcels->parcel, &parcels->allocated, parcels->count + 1, sizeof parcel);
    parcels->parcel[parcels->count++] = parcel;
}

/* From a span's mean to its far end. */
static double half_rise(const double concentration[3], const double holding[3])
{
    double before = concentration[1] - concentration[0],
           after = concentration[2] - concentration[1];
    if (!(before * after > 0 && holding[1] > 0))
        return 0;
    double centred = (before + after) * holding[1] / (holding[0] + 2 * holding[1] + holding[2]);
    return copysign(lesser(fabs(centred), lesser(fabs(before), fabs(after))), centred);
}

double parcels_add_spans(Parcels *parcels, double label, int count, const double *concentration,
                         double *holding, double *amount, double longest)
{
    for (int j = 0; j < count; j++)
        amount[j] = j > 0 && j + 1 < count ? half_rise(concentration + j - 1, holding + j - 1) : 0;
    for (int j = 0; j < count; j++) {
        double slope = amount[j] == 0 ? 0 : 2 * amount[j] / holding[j],
               far = concentration[j] + amount[j];
        holding[j] = lesser(holding[j], longest);
        parcels_add(parcels, (Parcel){label, far - slope * holding[j], slope});
        amount[j] = holding[j] * (far - 0.5 * slope * holding[j]);
        label += holding[j];
    }
    return label;
}

/* Its rate of decay times the time that a label has spent in the rock. */
static double exposure(const Parcels *parcels, Sighting from, Sighting to, double label)
{
    double time =
        from.time + (to.time - from.time) * (label - from.label) / (to.label - from.label);
    return parcels->decay *
           greater(time + (parcels->inflow > 0 ? lesser(label, 0) / parcels->inflow : 0), 0);
}

static double mean_survival(double one, double other)
{
    double spread = fabs(one - other);
    return exp(-lesser(one, other)) * (spread > 0 ? -expm1(-spread) / spread : 1);
}

double parcels_amount(const Parcels *parcels, int *cursor, Sighting from, Sighting to)
{
    const Parcel *all = parcels->parcel;
    int i =
        *cursor >= 0 ? *cursor : last_at_most(&all->label, sizeof *all, parcels->count, from.label);
    double amount = 0;
    for (double low = from.label; low < to.label;) {
        while (i + 1 < parcels->count && all[i + 1].label <= low)
            i++;
        double high = i + 1 < parcels->count ? lesser(all[i + 1].label, to.label) : to.label;
        double part = (high - low) *
                      (all[i].concentration + all[i].slope * (0.5 * (low + high) - all[i].label));
        amount += parcels->decay == 0 || part == 0
                      ? part
                      : part * mean_survival(exposure(parcels, from, to, low),
                                             exposure(parcels, from, to, high));
        low = high;
    }
    *cursor = i;
    return amount;
}
