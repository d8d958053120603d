/* The rock as two-point flux approximation sees it: pore volumes, joined to each other by
 * connections and to the outside by sources. */
#ifndef IMPLICIT_NETWORK_H
#define IMPLICIT_NETWORK_H

#include "state/boundary.h"
#include "state/transmissibility.h"
#include "wells/inflow.h"

/* A boundary face, a perforation or a source. The rate into its cell is
 *
 *     rate + transmissibility x sum of mobility x (outside - p + density x gravity_head)
 *
 * over the phases, at the cell's own mobilities. A perforation adds its well's pressure to
 * `outside`. An aquifer's has a conductance in the place of transmissibility x mobility. */
typedef struct {
    Cell cell;
    int account;
    int well, completion;    /* well is -1 for any other source */
    double rate;             /* m3/s */
    double transmissibility; /* m3 */
    double conductance;      /* m3/(Pa s) */
    double outside;          /* Pa: a boundary's pressure, or a perforation's head */
    double gravity_head;     /* m2/s2: gravity . (the cell's centre - the source) */
    double water_fraction;   /* of what enters, unless a bore decides that */
} SourceLaw;

static inline bool source_is_bore(const SourceLaw *source)
{
    return source->well >= 0 && source->conductance == 0;
}

/* Holds this rank's part. The state and the wells must outlive it. */
typedef struct {
    const State *state;
    Wells *wells;
    const double *pore_volume; /* the state's */
    Connections connections;   /* the state's */
    Adjacency adjacency;       /* by the open connections */
    int most_neighbours;       /* of any one cell */
    SourceLaw *sources;        /* those of cell c are first_source[c] to first_source[c + 1] */
    int *first_source;
    int source_count;
    BoundaryFace *boundary_faces;
    int64_t boundary_face_count;
} Network;

/* Collective. The state's permeability must have been read. Its off-diagonal part is not used. */
Network network_create(const State *state, Wells *wells);
void network_free(Network *network);

/* Gives the sources of the wells what their perforations have now. */
void network_connect_wells(Network *network);

/* An owned cell's neighbours, which end where those of cell + 1 begin. */
static inline const Neighbour *network_neighbours(const Network *network, Cell cell)
{
    return network->adjacency.neighbour + network->adjacency.first[cell];
}

#endif
