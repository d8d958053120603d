/* The levels of a multigrid cycle, from the set-up of hypre's BoomerAMG. */
#ifndef PRESSURE_BOOMER_H
#define PRESSURE_BOOMER_H

#include "pressure/cycle.h"
#include "pressure/rows.h"

/* Collective. Frees the rows. With `dominant`, rows whose diagonal far outweighs the rest are left
 * to the smoother, which suits the slopes. */
Cycle boomer_cycle(Rows *rows, bool dominant);

#endif
