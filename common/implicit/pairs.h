/* The reference method has no lines, so its pairs come from a steady tracer of each source in the
 * total flux. A cell mixes all that enters it, so they are blunter than those of lines. */
#ifndef IMPLICIT_PAIRS_H
#define IMPLICIT_PAIRS_H

#include "implicit/iterate.h"
#include "transport/upwind.h"

/* Collective. Adds this rank's volumes of the iterate's step to the pairs of accounts, as
 * allocation_complete() takes them, and to what passes between each account and storage. Fluxes
 * below `noise` do not count. */
void pairs_book(const Iterate *iterate, double noise, Allocation *pairs, Passed *stored);

#endif
