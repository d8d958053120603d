/* The tables of VFPPROD and VFPINJ. The model gets only the part of one that a well uses: that at
 * its gas ratio and its lift. */
#ifndef IMPORT_VFP_H
#define IMPORT_VFP_H

#include "eclipse/import/record.h"

typedef struct VfpUse {
    const DeckKeyword *keyword;
    double gas_ratio, lift;
} VfpUse;

/* Start from {.deck = ..., .model = ...}, and free the uses. */
typedef struct {
    const Deck *deck;
    Model *model;
    VfpUse *uses; /* of each of the model's tables */
    int64_t room[3];
} VfpTables;

/* The last table of a number up to a report, or null. */
const DeckKeyword *vfp_find(const Deck *deck, bool injects, int number, int report);

/* The model's table for a use, from 1. It is added if it is new. */
int vfp_table_for(VfpTables *tables, VfpUse use);

#endif
