/* Chokes: further limits on the wells' rates, laid over a schedule. */
#ifndef MODEL_CHOKES_H
#define MODEL_CHOKES_H

#include "model/model.h"

/* Holds until the well's next one. */
typedef struct {
    int well;
    double time;
    double rate; /* of liquid or of injection, the mean at the surface; 0 shuts, or UNBOUNDED */
} Choke;

typedef struct {
    Choke *item; /* by well and time */
    int count;
} Chokes;

/* Leaves alone the wells that are stopped, shut or on history. Only the end of a choke that shuts
 * undoes a closing for an economic limit. */
void model_apply_chokes(Model *model, Chokes chokes);

/* The time from which each well is choked, or infinity, in a new array. */
double *chokes_first_times(const Model *model, Chokes chokes);

static inline bool control_can_be_choked(const Control *control)
{
    return control->mode != CONTROL_SHUT && !control->history &&
           !(control->mode == CONTROL_RATE && control->rate == 0);
}

#endif
