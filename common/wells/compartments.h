/* Floating compartments: sets of connected cells in which no boundary or well fixes the pressure.
 * Each has a constant that nothing determines, and needs its given rates to sum to zero. A solver
 * ties one cell of each to a pressure; no flow then passes the tie. A dead cell is such a
 * compartment, and in a compressible model there are no others.
 */
#ifndef WELLS_COMPARTMENTS_H
#define WELLS_COMPARTMENTS_H

#include "grid/scatter.h"
#include "state/boundary.h"
#include "wells/wells.h"

typedef struct {
    const State *state;
    Cell *cells; /* this rank's cells in floating compartments */
    Cell *ties;  /* those of them that are tied: each compartment's most permeable */
    int64_t count, tie_count;
    int64_t sealed;  /* floating compartments of all ranks, not counting dead cells */
    bool any;        /* whether any rank has a floating cell */
    bool drains;     /* whether any has a well, whose rate may then not change */
    Scatter scatter; /* from each floating cell to its compartment's tie */
} Compartments;

/* Collective. Finds the compartments under the wells' present modes. Where a compartment's rates do
 * not sum to zero, it puts the wells that can give way on their pressure limits, or else fails. */
Compartments compartments_find(const State *state, const BoundaryFace *faces, int64_t face_count,
                               Wells *wells);
/* Collective. Those that no boundary, source or flowing well reaches, compressible or not. */
Compartments compartments_shut_in(const State *state, const Wells *wells);
void compartments_free(Compartments *compartments);

/* Collective. Shifts a field, and the pressures of the wells in each floating compartment, so that
 * the compartment's pressure is 0 in its tied cell, or else in the mean over its pore volume. */
void compartments_level(Compartments *compartments, bool at_tie, double *field, const Wells *wells,
                        double *well_pressure);

/* Collective. A pressure from which to solve for the offset, which saves digits: the middle of the
 * fixed ones. If the model is compressible, or none is fixed, it is the mean of the `last`
 * pressure. If that is null, it is 0, or under groups between the wells' limits. */
double compartments_datum(const State *state, const BoundaryFace *faces, int64_t face_count,
                          const Wells *wells, const double *last);

#endif
