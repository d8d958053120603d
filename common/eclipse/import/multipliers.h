/* The multipliers of sides, faults and regions. Those of GRID act before the edits of the
 * transmissibilities, those of EDIT after them, and those of SCHEDULE at their dates. */
#ifndef ECLIPSE_IMPORT_MULTIPLIERS_H
#define ECLIPSE_IMPORT_MULTIPLIERS_H

#include "eclipse/import/deck.h"
#include "grid/grid.h"

enum { REGION_SETS = 3 };

/* One record of MULTREGT. */
typedef struct {
    int region[2]; /* negative for any other */
    const double *regions;
    double factor;
    int section, axes; /* as bits */
    bool of_neighbours, of_others;
} RegionMultiplier;

typedef struct {
    int section;                  /* IN_GRID, IN_EDIT or IN_SCHEDULE */
    const double *side[2 * AXES]; /* null if it is 1 */
    RegionMultiplier *records;
    int record_count;
    const double *sets[REGION_SETS]; /* that they use, and then nulls */
    bool within;                     /* some barrier acts within a region */
} Multipliers;

/* Fills the deck's faults, and folds MULTFLT into the multipliers of their sides. */
void read_faults(Deck *deck);

/* Applies MULTREGP. */
void apply_multregp(Deck *deck, double *pore_volume);

/* They belong to the deck. */
Multipliers multipliers_of(Deck *deck, int section);

/* The same for one keyword of SCHEDULE alone. They are valid until the next call. */
Multipliers multipliers_of_keyword(Deck *deck, const DeckKeyword *keyword);

static inline double multiplier_of_side(const Multipliers *all, GlobalCell cell, int side)
{
    return all->side[side] ? all->side[side][cell] : 1;
}

/* The axis is -1 for a connection that has no direction. */
double multiplier_of_regions(const Multipliers *all, const GlobalCell cell[2], int axis,
                             bool neighbours);

#endif
