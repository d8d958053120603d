/* What a little more of each well's rate would earn, in each span of a schedule. */
#ifndef OPTIMISE_MARGINS_H
#define OPTIMISE_MARGINS_H

#include "model/model.h"

/* The times between which a choke is constant. */
typedef struct {
    double *time; /* count + 1 */
    int count;
} Spans;

/* Of one well in one span, while it flows and may be choked. The sums are over the members. */
typedef struct {
    double gain;                /* the derivative of the value by its rate */
    double volume, seconds;     /* at the surface */
    bool injects, has_pressure; /* the latter: its control has a limit of pressure */
    double peak;                /* its highest rate */
} Margin;

/* Adds a member's file of sf-gradient to the margins of each well and span. It must have the wells
 * of the model. */
void margins_add(Margin *margins, const char *path, const Model *model, Spans spans);

#endif
