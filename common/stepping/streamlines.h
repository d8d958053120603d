/* A whole step of the streamline method: the stages from sf-pressure to sf-gravity, with the same
 * bits, but without the files between them. */
#ifndef STEPPING_STREAMLINES_H
#define STEPPING_STREAMLINES_H

#include "stepping/series.h"

Attempt streamlines_step(const State *state, Stock *stock, double time, bool estimate);

#endif
