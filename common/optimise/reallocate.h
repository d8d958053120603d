/* Changing the rates of some wells in a schedule, without changing its total at any time. */
#ifndef OPTIMISE_REALLOCATE_H
#define OPTIMISE_REALLOCATE_H

#include "model/model.h"

/* Adds a change to each well's rate, m3/s, from the model's time on. The changes must sum to 0.
 * They outlast controls that only restate a well's present one, and all end together when the
 * schedule gives any of the changed wells another. */
void reallocate_rates(Model *model, const double *change);

#endif
