/* A state as a stage sees it: the model, and this rank's part of the rock and the saturation. */
#ifndef MODEL_STATE_H
#define MODEL_STATE_H

#include "files/field.h"
#include "model/model.h"

/* Fields have their ghosts filled. */
typedef struct {
    Input *input; /* still open, for further variables and to be the output's source */
    Model model;
    Domain domain;
    double *porosity;
    double *saturation;
    double *source; /* m3/s into each cell, or null */

    /* m2. Both [a][b] and [b][a] point at one field, which is null for a zero off the diagonal or
     * one that involves an inert axis. Inactive cells have zeros. */
    double *permeability[AXES][AXES];
} State;

/* Collective. Opens, reads and checks a state; null or "-" is standard input. */
State *state_open(const char *path);
void state_close(State *state);

/* Collective. Reads the permeability as well, and checks that every tensor is definite. */
void state_read_permeability(State *state);

/* Whether a tensor, given as xx yy zz xy xz yz, is positive definite. Directions without any
 * permeability are allowed, if they take no part in the off-diagonal terms. */
bool tensor_is_definite(const double k[6]);

/* Whether any off-diagonal permeability has been read. */
bool state_has_full_tensor(const State *state);

static inline double state_pore_volume(const State *state, Cell cell, const int at[AXES])
{
    return state->porosity[cell] * grid_volume(&state->model.grid, at);
}

/* Collective. The water that a saturation field holds, m3. */
double state_water(const State *state, const double *saturation);

#endif
