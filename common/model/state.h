/* A state as a stage sees it: the model, and this rank's part of the rock and the saturation. */
#ifndef MODEL_STATE_H
#define MODEL_STATE_H

#include "files/field.h"
#include "model/model.h"
#include "model/parts.h"

/* What a step leaves for the next pressure. Any of the arrays may be null. */
typedef struct {
    double *saturation_rate; /* the forecast change, 1/s */
    double *mobility_factor; /* on the total mobility of that forecast */
    double *pressure;        /* Pa: one field for each mode */
    int modes;
    int *well_mode;
    double *well_pressure;
} Carry;

/* Fields have their ghosts filled. */
typedef struct {
    Input *input; /* still open, for the other readers and to be the output's source */
    Model model;
    Domain domain;
    double *porosity;
    double *saturation;
    Parts parts;    /* null unless a stage has read them */
    double *source; /* m3/s into each cell, or null */

    /* m2. Both [a][b] and [b][a] point at one field, which is null for a zero off the diagonal or
     * one that involves an inert axis. Inactive cells have zeros. */
    double *permeability[AXES][AXES];
    double *source_modes; /* of all modes but the mean, or null */
    Carry carry;
} State;

/* Collective. Opens, reads and checks a state; null or "-" is standard input. */
State *state_open(const char *path);
void state_close(State *state);

/* Collective. Reads the permeability as well, and checks that every tensor is definite. */
void state_read_permeability(State *state);

/* Collective. Reads all that a pressure needs: the permeability, the sources' modes, the carry. */
void state_read_for_pressure(State *state);

void carry_free(Carry *carry);

/* Whether a tensor, given as xx yy zz xy xz yz, is positive definite. Directions without any
 * permeability are allowed, if they take no part in the off-diagonal terms. */
bool tensor_is_definite(const double k[6]);

/* Whether any off-diagonal permeability has been read. */
bool state_has_full_tensor(const State *state);

static inline double state_pore_volume(const State *state, Cell cell, const int at[AXES])
{
    return state->porosity[cell] * grid_volume(&state->model.grid, at);
}

/* Collective. The whole grid's, m3. */
double state_pores(const State *state);

/* Collective. The water that a saturation field holds, m3. */
double state_water(const State *state, const double *saturation);

#endif
