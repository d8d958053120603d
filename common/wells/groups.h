/* Group control: how the limits of a tree of groups are shared among their wells. */
#ifndef WELLS_GROUPS_H
#define WELLS_GROUPS_H

#include "wells/wells.h"

/* A rate below this is rounding, m3/s. */
#define NO_FLOW 1e-16

/* A well as its groups see it. Rates are at the reference pressure, and not negative. */

typedef struct {
    double capacity;  /* the most that its own limits allow, or UNBOUNDED */
    double potential; /* the same without its limits on rates; only the ratios of these count */
    double cut;

    /* What it is given. */
    double rate;
    double bound; /* its share of a group's limit, which may be above its capacity; or UNBOUNDED */
    int governor; /* that group, or -1 */
} Offer;

/* Gives every well its rate: first the producers, and then the injectors, whose limits may follow.
 */
void groups_share_out(const Wells *wells, const Model *model, Offer *offers);

/* By what share of itself each group passes its tightest limit at these rates and cuts, in a new
 * array of [group][role]. It is negative within the limits, and -1 without any. */
double *groups_excess(const Wells *wells, const Model *model, const Offer *offers);

/* The guide rates of the field's formula at these potentials, as volumes of its measure: those of
 * the wells and then of the groups, in a new array. */
double *groups_formula_rates(const Wells *wells, const Model *model, const Offer *offers);

/* Says once of each group that its wells cannot meet its target, if so. */
void groups_warn(const Wells *wells, const Model *model, const Offer *offers);

#endif
