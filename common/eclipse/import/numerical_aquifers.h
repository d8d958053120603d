/* AQUNUM makes cells of the grid into chains of water-filled cells with sizes of their own, and
 * AQUCON joins the first of each chain to faces of the reservoir. The simulator sees ordinary cells
 * and connections. */
#ifndef ECLIPSE_IMPORT_NUMERICAL_AQUIFERS_H
#define ECLIPSE_IMPORT_NUMERICAL_AQUIFERS_H

#include "eclipse/import/multipliers.h"
#include "eclipse/import/reservoir.h"

/* Overwrites the deck's finished arrays in the aquifers' cells. */
void claim_aquifer_cells(Deck *deck);

/* Whether each cell is of an aquifer, in a new array; or null if none is. */
bool *find_aquifer_cells(const Deck *deck);

/* The connections within the aquifers and to the reservoir, in a new array. The multipliers are
 * those of GRID and of EDIT. */
Connection *aquifer_connections(const Reservoir *reservoir, const Multipliers *const multipliers[2],
                                int64_t *count);

/* Gives their cells water and a pressure, once the reservoir has its initial state. */
void fill_aquifer_cells(Reservoir *reservoir);

#endif
