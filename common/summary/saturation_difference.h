/* How far one saturation is from another. */
#ifndef SUMMARY_SATURATION_DIFFERENCE_H
#define SUMMARY_SATURATION_DIFFERENCE_H

#include "summary/stored_state.h"

/* The sums run over the cells, with b's pore volumes V. If b holds no water, l1 and l2 are 0 when
 * a holds none either, and otherwise infinite. */
typedef struct {
    double l1;      /* sum V |a - b| / sum V b */
    double l2;      /* sqrt(sum V (a - b)^2 / sum V b^2) */
    double largest; /* of |a - b| in an active cell */
} Difference;

/* Along each axis the finer grid is first averaged onto the coarser, by pore volume. Fails
 * unless the faces of the coarser are among those of the finer, or two corner-point grids have the
 * same corners. */
Difference difference_between(const StoredState *a, const StoredState *b);

#endif
