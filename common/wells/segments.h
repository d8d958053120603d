/* The pressure along segmented wells: the weight, the friction and the acceleration of a mixture
 * whose phases move together. */
#ifndef WELLS_SEGMENTS_H
#define WELLS_SEGMENTS_H

#include "wells/wells.h"

/* Collective. Finds the flow in each segmented well under its present mode, with the cells held at
 * these fields, and gives its perforations the heads of that flow. Returns whether any head has
 * moved, so that the solve should be repeated.
 *
 * Taking turns with the cells' solve in this way is stable for any friction, since each side allows
 * for the perforations' response. Heads from the last solve's rates alone would swing. */
bool segments_update_heads(Wells *wells, const State *state, const double *saturation,
                           const double *pressure);

#endif
