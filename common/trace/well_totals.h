/* Making the lines carry exactly what each boundary and well takes in and gives out. */
#ifndef TRACE_WELL_TOTALS_H
#define TRACE_WELL_TOTALS_H

#include "trace/tracker.h"

/* Collective. Scales the rates of a linked bundle. If its lines miss a connection between two
 * accounts that the rates cannot do without, it first has the tracer add one. */
void allocate_rates(Bundle *bundle, Tracer *tracer);

#endif
