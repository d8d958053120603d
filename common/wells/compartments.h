/* Floating regions: sets of connected cells in which no boundary or well fixes the pressure.
 * Each has a constant that nothing determines, and needs its given rates to sum to zero. A solver
 * ties one cell of each to a pressure; no flow then passes the tie. A dead cell is such a region,
 * and in a compressible model there are no others.
 */
#ifndef WELLS_COMPARTMENTS_H
#define WELLS_COMPARTMENTS_H

#include "grid/scatter.h"
#include "state/boundary.h"
#include "wells/wells.h"

typedef struct {
    const State *state;
    Cell *cells; /* this rank's cells in floating regions */
    Cell *ties;  /* those of them that are tied: each region's most permeable */
    int64_t count, tie_count;
    int64_t sealed; /* floating regions of all ranks, not counting dead cells */
    bool any;       /* whether any rank has a floating cell */
    bool drains;    /* whether any has a well, whose rate may then not change */
    Route route;    /* from each floating cell to its region's tie */
} Regions;

/* Collective. Finds the regions under the wells' present modes. Where a region's rates do not sum
 * to zero, it puts the wells that can give way on their pressure limits, or else fails. */
Regions regions_find(const State *state, const BoundaryFace *faces, int64_t face_count,
                     Wells *wells);
void regions_free(Regions *regions);

/* Collective. Shifts a field, and the pressures of the wells in each floating region, so that the
 * region's pressure is 0 in its tied cell, or else in the mean over its pore volume. */
void regions_level(Regions *regions, bool at_tie, double *field, const Wells *wells,
                   double *well_pressure);

/* Collective. A pressure from which to solve for the offset, which saves digits: the middle of the
 * fixed ones, or 0. If the model is compressible, or is a deck with none fixed, it is the mean of
 * the `last` pressure, which may be null. */
double regions_datum(const State *state, const BoundaryFace *faces, int64_t face_count,
                     const Wells *wells, const double *last);

#endif
