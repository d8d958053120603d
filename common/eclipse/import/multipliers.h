/* Transmissibility multipliers, of the sides of cells (MULTX and the like), of faults (MULTFLT) and
 * between regions (MULTREGT); and the pore volume multipliers of regions (MULTREGP). */
#ifndef ECLIPSE_IMPORT_MULTIPLIERS_H
#define ECLIPSE_IMPORT_MULTIPLIERS_H

#include "eclipse/import/deck.h"
#include "grid/grid.h"

enum { REGION_SETS = 3, TO_AQUIFER = -2 };

/* One record of MULTREGT. */
typedef struct {
    int region[2]; /* negative for any other region */
    const double *regions;
    double factor;
    int axes; /* as bits */
    bool of_neighbours, of_others, of_aquifers;
} RegionMultiplier;

typedef struct {
    const double *side[2 * AXES]; /* null if it is 1 */
    RegionMultiplier *records;
    int record_count;
    const double *sets[REGION_SETS]; /* the region arrays that they use, and then nulls */
    bool within;                     /* some record acts within one region */
} Multipliers;

/* The side that an item such as I- or Z names: 2 * axis + (1 if high). */
int side_named(RecordCursor place, int item);

/* Fills the deck's faults, and folds MULTFLT into the multipliers of their sides. */
void read_faults(Deck *deck);

/* Applies MULTREGP. */
void apply_multregp(Deck *deck, double *pore_volume);

/* The multipliers of GRID or of EDIT. The deck owns their arrays. */
Multipliers multipliers_of(Deck *deck, int section);

/* The same for one keyword of SCHEDULE alone. They are valid until the next call. */
Multipliers multipliers_of_keyword(Deck *deck, const DeckKeyword *keyword);

static inline double multiplier_of_side(const Multipliers *all, GlobalCell cell, int side)
{
    return all->side[side] ? all->side[side][cell] : 1;
}

/* The factor of MULTREGT on a connection. The axis is -1 for one that has no direction, and
 * TO_AQUIFER for one of a numerical aquifer. */
double multiplier_of_regions(const Multipliers *all, const GlobalCell cell[2], int axis,
                             bool neighbours);

#endif
