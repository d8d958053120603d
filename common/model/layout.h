/* What the numerics ask of a grid, whatever its shape: pore volumes, and for each link between two
 * cells a transmissibility and a fall. */
#ifndef MODEL_LAYOUT_H
#define MODEL_LAYOUT_H

#include "grid/links.h"
#include "model/state.h"

/* Collective. The parts of state_open() and state_read_permeability() that concern the grid. */
void layout_read(State *state);
void layout_read_transmissibility(State *state);

/* From a box's centre to its face across an axis, m3. The cell may be a ghost. */
static inline double layout_half(const State *state, int axis, Cell cell, const int at[AXES])
{
    const Grid *grid = &state->model.grid;
    return 2 * state->permeability[axis][axis][cell] * grid_area(grid, axis, at) /
           grid_width(grid, axis, at[axis]);
}

/* The same from centre to centre. A connection has none. */
double layout_of_boxes(const State *state, const LinkWalk *link);

/* Values for every way, which are 0 on the outside of the grid. */
typedef struct {
    double *transmissibility[WAYS]; /* m3 */
    double *fall[WAYS];             /* gravity . (the second cell's centre - the first's), m2/s2 */
} Joints;

/* The state's permeability must have been read. Its off-diagonal part is not used. */
Joints joints_create(const State *state);
void joints_free(Joints *joints);

#endif
