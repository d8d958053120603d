/* How far the water front has come. */
#ifndef SUMMARY_FRONT_POSITION_H
#define SUMMARY_FRONT_POSITION_H

#include "summary/stored_state.h"

/* The greatest distance, m, from the nearest inlet to a cell whose saturation has made at least
 * half of the Buckley-Leverett jump; the share that it has made places the front within the cell.
 * `flood` gives the inlets and the jump: it is `stored` itself, or another state of the same case
 * if that is bare. The result is 0 before water has entered, and NaN if `flood` does not define a
 * single front. */
double front_position(const StoredState *stored, const StoredState *flood);

#endif
