/* Water floods the rock about an injector's bore long before it has flooded the cell, and most of
 * the cell's drop of pressure lies there. */
#ifndef WELLS_INJECTIVITY_H
#define WELLS_INJECTIVITY_H

#include "wells/wells.h"

/* The mobility between the bore and the equivalent radius, over that of the cell's saturation. It
 * is 1 for a perforation without a near field, and in a cell that is dry or flooded. */
double injectivity_factor(const State *state, const Perforation *perforation, double saturation);

#endif
