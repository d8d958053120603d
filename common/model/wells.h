/* Wells as the solvers see them: perforations, heads and the switching of controls.
 * A perforation passes index x mobility x (bottom-hole pressure + head - the cell's mean pressure)
 * into the rock. */
#ifndef MODEL_WELLS_H
#define MODEL_WELLS_H

#include "model/state.h"

typedef struct {
    int well, layer;
    Cell cell;
    double index; /* m3 */
    double head;  /* Pa */
} Perforation;

/* A well that would flow backward at the surface is stopped: its rate is 0, but its layers may
 * still exchange fluid. Those of a shut well may not. */
typedef enum { WELL_SHUT, WELL_ON_RATE, WELL_ON_PRESSURE, WELL_STOPPED } WellMode;

/* The perforations are this rank's. The arrays over the wells are the same on every rank. */
typedef struct {
    Perforation *perforations;
    int64_t count;
    Control *control;
    WellMode *mode;
    double *pressure;    /* bottom-hole, Pa */
    double *rate;        /* m3/s into the rock */
    double *layer_rate;  /* the same for each well and layer */
    double *conductance; /* the sum of index x mobility, as of the last weighing */
    int switches;
} Wells;

/* Collective. Finds the perforations in permeable cells of the wells that are not shut, with the
 * index that suits a pressure of this order (0 is TPFA). Modes and pressures start from those of
 * the state's last solve where they still apply. The state must have been read for a pressure. */
Wells wells_create(const State *state, int order);

/* Collective. The wells of a state whose pressure has been solved, with their layers' rates. */
Wells wells_read(const State *state);

Wells wells_copy(const Wells *wells, const Model *model);
void wells_free(Wells *wells);

/* Collective. Sets each perforation's head, from the weight of the wellbore's fluid: water in an
 * injector, and in a producer the mixture that the layers below give at this saturation. */
void wells_weigh(Wells *wells, const State *state, const double *saturation);

/* Whether a well's pressure is an unknown of the solve. */
static inline bool wells_is_free(const Wells *wells, int well)
{
    return wells->mode[well] == WELL_ON_RATE || wells->mode[well] == WELL_STOPPED;
}

/* The rate into the rock that a well on rate, or a stopped one, is held to. */
double wells_target(const Wells *wells, const Model *model, int well);

/* Given every well's solved rate and pressure, changes the mode of those that break their
 * controls. Returns whether any changed, so that the solve must be repeated. */
bool wells_switch(Wells *wells, const Model *model);

/* Writes well_rate, well_pressure, well_mode and perforation_rate. */
void wells_write(Output *output, const Wells *wells);

#endif
