/* The part of a compressible flow that lines can carry: what runs from an inlet to an outlet.
 *
 * A cell has two `carried` shares of its flow: that which comes from inlets, and that which goes to
 * outlets. A flux times the first share of the cell behind it and the second of the cell ahead has
 * no divergence. It also keeps the direction of the flux, and is no larger. */
#ifndef TRACE_SOLENOIDAL_H
#define TRACE_SOLENOIDAL_H

#include "trace/flow.h"

/* Collective. Sets the fluxes and the source terms of `flow` from its whole. Its shares are the
 * first guess, and stay if they are right. The source terms are the whole's, one for one, and may
 * have no rate. */
void split_flow(Flow *flow);

#endif
