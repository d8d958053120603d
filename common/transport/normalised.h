/* The cells as front tracking needs them: incompressible, and all with one mobile range.
 *
 * The normalised saturation is linear in a cell's share of water, and the normalised pore volume is
 * such that the cell holds the same water. That saturation may lie outside 0 to 1. If all cells are
 * alike, nothing changes. */
#ifndef TRANSPORT_NORMALISED_H
#define TRANSPORT_NORMALISED_H

#include "state/ledger.h"

typedef struct {
    State state; /* a copy that shares the real one's arrays, but for the saturation, the pore
                    volume and the distribution's range */
    const State *real;
    const double *capacity;
    double range[2]; /* the mobile one */
    double *base,
        *scale; /* fields: a saturation is base + scale x share; null if all cells are alike */
} Normalised;

/* Of a saturation with its capacities and distribution, which must outlive it. Only the owned cells
 * are seen. */
Normalised normalised_create(const State *real, double *saturation, const double *capacity,
                             const Distribution *distribution);
void normalised_free(Normalised *normalised);

/* Turns a field of normalised saturations into real ones, and makes the capacities suit them.
 * `before` is the real field that was normalised. */
void normalised_restore(const Normalised *normalised, double *saturation, const double *before,
                        double *capacity);

/* The same for the range of a distribution. */
void normalised_restore_distribution(const Normalised *normalised, Distribution *distribution);

#endif
