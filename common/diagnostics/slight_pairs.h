/* The pairs that tables for people leave out. */
#ifndef DIAGNOSTICS_SLIGHT_PAIRS_H
#define DIAGNOSTICS_SLIGHT_PAIRS_H

#include <stdbool.h>

#define SLIGHT_PAIRS_REMARK "Pairs that are mere rounding are left out."

/* Whether a pair's flow means nothing to its source or its outlet, whose whole flows are given; or
 * whether it is only the rounding of the field's. */
static inline bool pair_is_slight(double flow, double of_source, double of_outlet, double of_field)
{
    return (flow <= 1e-4 * of_source && flow <= 1e-4 * of_outlet) || flow <= 1e-7 * of_field;
}

#endif
