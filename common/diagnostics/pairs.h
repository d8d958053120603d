/* Well-pair allocation: the flow from each injector to each producer, including what passes
 * through other wellbores on its way by cross-flow. */
#ifndef DIAGNOSTICS_PAIRS_H
#define DIAGNOSTICS_PAIRS_H

#include "trace/crossflow.h"

typedef struct {
    double rate;          /* m3/s */
    double volume;        /* m3 */
    double shortest_time; /* of flight, s */
} Pair;

/* Adds more flow to a pair, which starts from {0}. */
void pair_add(Pair *pair, Pair more);

/* Follows `direct_flows`, the sums over the lines from one account to another, through the
 * wellbores, and returns the pairs in a new array. Both are indexed [inlet x accounts + outlet]. */
Pair *pairs_of(const Pair *direct_flows, int64_t accounts, Mixture *const mixtures[LINE_ENDS]);

#endif
