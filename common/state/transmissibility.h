/* What the numerics ask of a grid, whatever its shape: pore volumes, and for each connection a
 * transmissibility and a gravity head. */
#ifndef STATE_TRANSMISSIBILITY_H
#define STATE_TRANSMISSIBILITY_H

#include "grid/connections.h"
#include "state/state.h"

extern const char *const transmissibility_name[AXES];

/* Collective. The parts of state_open() and state_read_permeability() that concern the grid. */
void cells_read(State *state);
void connections_read(State *state);

/* From a box's centre to its face across an axis, m3. The cell may be a ghost. */
static inline double half_transmissibility(const State *state, int axis, Cell cell,
                                           const int at[AXES])
{
    const Grid *grid = &state->model.grid;
    return 2 * state->permeability[axis][axis][cell] * grid_area(grid, axis, at) /
           grid_width(grid, axis, at[axis]);
}

/* The same from centre to centre. An NNC has none. */
double transmissibility_of_boxes(const State *state, const ConnectionWalk *connection);

/* The same for any grid that SWIPG runs on: that of a face which the deck has not edited, or 0 if
 * the two cells do not share their whole sides. */
static inline double transmissibility_of_shapes(const State *state,
                                                const ConnectionWalk *connection)
{
    if (!state->whole_face || connection->family == NNC)
        return transmissibility_of_boxes(state, connection);
    return state->whole_face[(int64_t)connection->family * state->domain.size + connection->place];
}

/* The part of connections_read() that reads any threshold pressures. */
void thresholds_read(State *state);

/* Multiplies the state's transmissibilities by all that is due at `time` and not yet applied. The
 * order is always that of the list, so the bits do not depend on when the run was started. */
void multipliers_apply(State *state, double time);

#endif
