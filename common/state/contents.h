/* What the cells hold.
 *
 * Both phases count as volumes at the reference pressure. A cell holds their sum, its `volume`, of
 * which a `share` is water. Transport moves these two, and so conserves both phases exactly. The
 * share differs from the saturation as far as the phases have expanded unequally.
 *
 * A `capacity` is a pair of fields like the state's, and null if the model is incompressible. */
#ifndef STATE_CONTENTS_H
#define STATE_CONTENTS_H

#include "state/state.h"

typedef struct {
    double volume, share;
} Content;

/* `ratio` is water's capacity over oil's. Its inverse turns a share into a saturation. */
static inline double share_of_saturation(double saturation, double ratio)
{
    return ratio == 1 ? saturation : ratio * saturation / (ratio * saturation + (1 - saturation));
}

/* The volume of a phase that would fill an active cell, given the capacities. */
static inline double content_room(const State *state, const double *capacity, Cell cell, int phase)
{
    return capacity[(int64_t)phase * state->domain.size + cell] *
           state->model.fluid.volume_factor[phase];
}

static inline double content_ratio(const State *state, const double *capacity, Cell cell)
{
    return capacity ? content_room(state, capacity, cell, WATER) /
                          content_room(state, capacity, cell, OIL)
                    : 1;
}

/* Of an active cell, whose pore volume counts only if there are no capacities. */
static inline Content content_of(const State *state, const double *capacity, Cell cell,
                                 double pores, double saturation)
{
    if (!capacity)
        return (Content){pores, saturation};
    return (Content){content_room(state, capacity, cell, WATER) * saturation +
                         content_room(state, capacity, cell, OIL) * (1 - saturation),
                     share_of_saturation(saturation, content_ratio(state, capacity, cell))};
}

/* Sets a cell's capacities, in this ratio, so that it has a content. Returns its saturation. */
static inline double content_set(const State *state, double *capacity, Cell cell, Content content,
                                 double ratio)
{
    if (!capacity)
        return content.share;
    const double *factor = state->model.fluid.volume_factor;
    double saturation = share_of_saturation(content.share, 1 / ratio);
    double oil = content.volume / (ratio * saturation + (1 - saturation));
    capacity[cell] = ratio * oil / factor[WATER];
    capacity[state->domain.size + cell] = oil / factor[OIL];
    return saturation;
}

/* Collective. Those of the laws at a pressure, as new fields. */
double *capacity_at(const State *state, const double *pressure);

/* Collective. Reads and checks those of a state, or else takes them from its pressure. */
double *capacity_read(const State *state);

/* A new copy, or null. */
double *capacity_copy(const State *state, const double *capacity);

/* They must live until the output is closed. Null ones are not written. */
void capacity_write(Output *output, const State *state, const double *capacity);

#endif
