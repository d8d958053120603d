/* A cut line has no source and no sink, so what enters it need not be what leaves. Each cell's gain
 * is right as far as the lines sample the flow, but the gains do not quite cancel. */
#ifndef TRANSPORT_CUT_LINES_H
#define TRANSPORT_CUT_LINES_H

#include "trace/flow.h"

/* Collective. Makes them cancel in each body of connected fluid, by scaling down its gains or its
 * losses, which keeps the bounds. A cell has `width` numbers, of which the first `count` are
 * treated, each by itself. */
void cut_lines_conserve(const Flow *flow, double *gain, int width, int count);

#endif
