/* The trend of the saturation within a cell: its least-squares plane by the position and the age of
 * the spans, weighted by rate x time of flight. It only ranks the spans of the next step.
 *
 * That step has another flow, and so other ages, but a front must not turn with them. So the age
 * counts only as far as it strays from its own plane by the position, in either step. */
#ifndef TRANSPORT_TREND_H
#define TRANSPORT_TREND_H

#include "state/distribution.h"

/* A span's terms are 1 and its subcell's position along each axis. The products are those of all
 * pairs of them, and start with the terms themselves. */
enum { TERMS = 1 + AXES, PRODUCTS = TERMS * (TERMS + 1) / 2 };
typedef double Products[MOST_SUBCELLS][PRODUCTS];

void trend_products(const Subgrid *subgrid, Products products);

/* Weighted sums over a cell's spans, for the two sides of the normal equations. */
typedef struct {
    double products[PRODUCTS];
    double by_age[TERMS + 1]; /* the age x each term, and x itself */
} TrendMatrix;
typedef double
    TrendData[TERMS + 1]; /* the saturation, less any constant, x each term, and x the age */

static inline void trend_add_segment(TrendMatrix *matrix, const Products products, SubcellPath path,
                                     int side, double weight, const double *age)
{
    TrendMatrix sum = {0};
    for (int span = 0; span < side; span++) {
        const double *product = products[path_subcell(path, span)];
        for (int i = 0; i < PRODUCTS; i++)
            sum.products[i] += product[i];
        for (int i = 0; i < TERMS; i++)
            sum.by_age[i] += age[span] * product[i];
        sum.by_age[TERMS] += age[span] * age[span];
    }
    for (int i = 0; i < PRODUCTS; i++)
        matrix->products[i] += weight * sum.products[i];
    for (int i = 0; i <= TERMS; i++)
        matrix->by_age[i] += weight * sum.by_age[i];
}

void trend_fit(const TrendMatrix *matrix, const TrendData data, const double gravity[AXES],
               double slopes[SLOPES]);

/* The trend, in units of the bins that stand in for a sort. Single precision gives every rank the
 * same bins. */
typedef struct {
    float origin, by_layer[AXES], by_age;
    int last;
} Ranking;

/* For a cell whose new spans have this matrix, and are to be sorted into so many bins. */
Ranking ranking_of(const Distribution *distribution, const Subgrid *subgrid, Cell cell,
                   const TrendMatrix *matrix, int bins);

static inline int rank_of_span(const Ranking *ranking, const Subgrid *subgrid, int subcell,
                               float age)
{
    float place = ranking->origin + ranking->by_age * age;
    for (int a = 0; a < AXES; a++)
        place += ranking->by_layer[a] * (float)subgrid->layer[a][subcell];
    int bin = (int)place;
    bin = bin < ranking->last ? bin : ranking->last;
    return bin > 0 ? bin : 0;
}

#endif
