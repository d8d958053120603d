/* A state as a stage sees it: the model, and this rank's part of the rock and the saturation. */
#ifndef STATE_STATE_H
#define STATE_STATE_H

#include "base/numbers.h"
#include "io/field.h"
#include "model/pore_space.h"
#include "state/distribution.h"
#include "state/journal.h"

/* What a step leaves for the next pressure. Any of the arrays may be null. */
typedef struct {
    double *saturation_rate; /* the forecast change, 1/s */
    double *mobility_factor; /* on the total mobility of that forecast */
    double *pressure;        /* Pa: one field for each mode */
    int modes;
    int *well_mode;
    double *well_pressure;
    double *oil_factor;   /* the oil cut that each well gave, over that by its cells' mobilities */
    Streams *well_volume; /* m3 at the surface, since time 0 */
    Journal journal;
    double pressure_step; /* proposed for the next of the pressure's own, s, or 0 */
    double leftover_time; /* by which the cells' volume errors are to be gone, or 0 */
} PreviousStep;

/* Which of the model's curves and laws hold in each cell. Any of the fields may be null. */
typedef struct {
    double *type, *pvt_region;
    double *region;  /* of fluid in place, from 1 */
    EndPoints *ends; /* of each cell, unless all have those of their rock type */
} CellProps;

/* An array for each family of connections. They are 0 on the outside of the grid. */
typedef struct {
    double *transmissibility[FAMILIES]; /* m3; the permeability's off-diagonal part is not used */
    double *gravity_head[FAMILIES]; /* gravity . (the second cell's centre - the first's), m2/s2 */
    /* Pa: the drive that a flow from the first cell needs to start, and that from the second. They
     * are null if no connection has any. */
    double *threshold[2][FAMILIES];
    int changes_applied; /* how many of the model's multiplier_times have taken effect */
} Connections;

/* What is left of a drive along a connection that may have thresholds. */
static inline double drive_beyond_threshold(const Connections *connections, int family, int place,
                                            double drive)
{
    if (!connections->threshold[0][NNC])
        return drive;
    return drive - clamp(drive, -connections->threshold[1][family][place],
                         connections->threshold[0][family][place]);
}

/* By how much the thresholds lessen a drive that sends the phases opposite ways. */
static inline double both_thresholds(const Connections *connections, int family, int place)
{
    return connections->threshold[0][NNC]
               ? connections->threshold[0][family][place] + connections->threshold[1][family][place]
               : 0;
}

/* Fields have their ghosts filled. */
typedef struct {
    Input *input; /* still open, for the other readers and to be the output's parent */
    Model model;
    Domain domain;
    double *porosity;
    double *pore_volume; /* m3; 0 in an inactive cell, as the porosity is */
    double *depth;       /* m, or null if the cells are boxes */
    CellProps props;
    double *saturation;
    /* Of a compressible model, otherwise null: for each phase a field of the volume that a cell
     * holds, as at the surface, over that phase's saturation. */
    double *capacity;
    /* A field for each tracer, and one for each of its subcells. The latter are null unless a
     * stage has read them, and give only the shape. */
    double *concentration, *concentration_parts;
    Distribution distribution; /* null unless a stage has read it */
    double *source;            /* m3/s into each cell, or null */

    /* m2. Both [a][b] and [b][a] point at one field, which is null for a zero off the diagonal or
     * one that involves an inert axis. Inactive cells have zeros. */
    double *permeability[AXES][AXES];
    Connections connections;
    /* For SWIPG on corner points, otherwise null. The first is each cell's tensor as a unit cube,
     * m3, shared and null like the permeability. The second has a face field for each axis: the
     * transmissibility before any edit, where two cells share their whole sides, and 0 elsewhere.
     */
    double *cube_tensor[AXES][AXES], *whole_face;
    bool own_transmissibilities; /* the file has those of the faces, in the place of the boxes' */
    double *source_modes;        /* of all modes but the mean, or null */
    PreviousStep previous;
} State;

/* Collective. Opens, reads and checks a state; null or "-" is standard input. */
State *state_open(const char *path);
void state_close(State *state);

/* Collective. The same for a file that is open, which the state takes over. */
State *state_read(Input *input);

/* Collective. Reads the permeability and the transmissibilities as well, and checks that every
 * tensor is definite. */
void state_read_permeability(State *state);

/* Collective. Reads all that a pressure needs: the permeability, the sources' modes, and what the
 * previous step has left. */
void state_read_for_pressure(State *state);

/* Goes with each writing of the mean pressure: water alone gets its head too. */
void state_write_head(Output *output, const State *state, const double *pressure);

/* Whether a tensor, given as xx yy zz xy xz yz, is positive definite. Directions without any
 * permeability are allowed, if they take no part in the off-diagonal terms. */
bool tensor_is_definite(const double k[6]);

/* Whether any off-diagonal permeability has been read. */
bool state_has_full_tensor(const State *state);

static inline PoreSpace state_pore_space(const State *state)
{
    return (PoreSpace){&state->model, &state->domain, state->pore_volume, state->source};
}

/* Whether the grid is one of boxes with nothing between them but their faces, and all cells share
 * the fluid's curves. Gravity can then be treated along the grid's lines. */
static inline bool state_is_plain(const State *state)
{
    return !state->own_transmissibilities && state->domain.all_nncs == 0 &&
           state->model.rock_type_count == 0;
}

/* Collective. The whole grid's, m3. */
double state_total_pores(const State *state);

/* Collective. How much of a phase a saturation field holds, m3 at the surface. */
double state_volume(const State *state, const double *saturation, int phase);

#endif
