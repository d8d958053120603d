/* From the lines of a step to its allocation. */
#ifndef TRANSPORT_PAIRS_H
#define TRANSPORT_PAIRS_H

#include "transport/upwind.h"

/* Collective. A snapshot's allocation holds this rank's lines, and its accounts have been booked.
 * Adds what has passed between accounts and storage, and follows cross-flow to its true sources.
 * The pairs then sum to the accounts. */
void allocation_complete(const Model *model, Passed *stored, Snapshot *snapshot);

/* Scales a snapshot's pairs so that they sum to its accounts. */
void allocation_match_accounts(const Model *model, Snapshot *snapshot);

#endif
