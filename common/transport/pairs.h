/* From the lines of a step to its drives. */
#ifndef TRANSPORT_PAIRS_H
#define TRANSPORT_PAIRS_H

#include "transport/upwind.h"

/* Collective. A moment's drives hold this rank's lines, and its accounts have been booked. Adds
 * what has passed between accounts and storage, and follows cross-flow to its true sources. The
 * drives then sum to the accounts. */
void sources_assign(const Model *model, Passed *stored, Moment *moment);

/* Scales a moment's drives so that they sum to its accounts. */
void sources_match_accounts(const Model *model, Moment *moment);

#endif
