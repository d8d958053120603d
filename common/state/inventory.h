/* What a file's cells hold, in all and by region. The fields are read in blocks. */
#ifndef STATE_INVENTORY_H
#define STATE_INVENTORY_H

#include "state/ledger.h"

typedef struct {
    int number;              /* of a region, from 1 */
    double pore_volume;      /* m3 */
    double in_place[PHASES]; /* m3 at the surface */
    double pressure;         /* Pa, weighted by the oil in the pores; NaN if it is not read */
} Holding;

typedef struct {
    Holding field;
    Holding *regions; /* those that have pores, by rising number */
    int region_count;
    double *tracers; /* the amount of each */
} Inventory;

/* The model may be only a grid, whose fluids then count as they are in the rock. The pressure is
 * read if the file has one, and if it is wanted or the model is compressible or has regions. */
Inventory inventory_read(const Input *input, const Model *model, bool wants_pressure);

void inventory_free(Inventory *inventory);

/* The wells' flows in a file's ledger at reservoir conditions, m3/s, in a new array. They count as
 * for a well's limits, at the inventory's pressures. The model's time is the file's. */
Streams *inventory_reservoir_flows(const Inventory *inventory, const Input *input,
                                   const Model *model, const Ledger *ledger);

#endif
