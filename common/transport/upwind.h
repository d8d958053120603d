/* What lines cannot carry moves from cell to cell, by implicit upwind steps: the flow to and from
 * storage, and water and oil passing each other on any grid. Both phases are conserved to rounding.
 */
#ifndef TRANSPORT_UPWIND_H
#define TRANSPORT_UPWIND_H

#include "grid/connections.h"
#include "state/ledger.h"
#include "trace/flow.h"
#include "transport/feeds.h"

/* The volumes of both phases that enter the rock through an account, and that leave. */
typedef double Passed[LINE_ENDS][PHASES];

typedef struct {
    const State *state;
    const double *pressure; /* with its ghosts; needed if the model is compressible */
    double length;          /* s */

    /* Whether the phases pass each other. If not, they move together by the flux. */
    bool countercurrent;
    double *flux[FAMILIES];
    const SourceTerm *terms; /* in the order of a flow's */
    int term_count;
    const Feeds *feeds; /* of those, if there are tracers */
} Upwind;

/* Collective. Advances the owned cells of a snapshot. Its capacities, which may be null, then suit
 * the pressure. Adds to `passed`, for each account, what the source terms of all ranks have moved.
 */
void upwind_advance(const Upwind *upwind, Snapshot *snapshot, Passed *passed);

#endif
