/* The cells that water may come to within a step. Only these need lines for that step, and early in
 * a flood they are few. */
#ifndef LINES_SCOPE_H
#define LINES_SCOPE_H

#include "lines/flow.h"

/* Collective. A new array with the layout of a field. `waves` is as far as any wave goes, as a time
 * of flight. */
bool *scope_find(const Flow *flow, double waves);

#endif
