/* A layer of parts that is more mobile than the others carries more than its share of the flow
 * along it. So a line's place in the flux through a cell is not its place among the parts. */
#ifndef LINES_BORDERS_H
#define LINES_BORDERS_H

#include "model/state.h"

enum { WHOLE_FLUX = 65535 };

/* For each axis, the share of the flux that passes below each border between two layers. */
typedef uint16_t Borders[AXES][MOST_SIDE - 1];

/* For every owned cell, in a new array with the layout of a field. */
Borders *borders_find(const State *state);

#endif
