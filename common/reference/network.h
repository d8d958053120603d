/* The rock as two-point flux approximation sees it: pore volumes, joined to each other by faces
 * and to the outside by ports. */
#ifndef REFERENCE_NETWORK_H
#define REFERENCE_NETWORK_H

#include "model/boundary.h"
#include "model/wells.h"

/* A boundary face, a perforation or a source. It passes into its cell
 *     rate + transmissibility x sum over the phases of mobility x (outside - p + density x fall),
 * at the cell's own mobilities. A perforation adds its well's pressure to `outside`. */
typedef struct {
    Cell cell;
    int account;
    int well, layer;         /* well is -1 for any other port */
    double rate;             /* m3/s */
    double transmissibility; /* m3 */
    double outside;          /* Pa: a boundary's pressure, or a perforation's head */
    double fall;             /* m2/s2: gravity . (the cell's centre - the port) */
    double water_share;      /* of what enters, unless a well decides that */
} Port;

/* Holds this rank's part. The state and the wells must outlive it. */
typedef struct {
    const State *state;
    Wells *wells;
    double *pore_volume;
    double *transmissibility[AXES]; /* face fields, m3; zero on the outside and on inert axes */
    double *weight[AXES];           /* transmissibility x gravity x the distance between centres */
    Port *ports;                    /* those of cell c are first_port[c] to first_port[c + 1] */
    int *first_port;
    int port_count;
    BoundaryFace *boundary_faces;
    int64_t boundary_face_count;
} Network;

/* The state's permeability must have been read. Its off-diagonal part is not used. */
Network network_create(const State *state, Wells *wells);
void network_free(Network *network);

/* Collective. Gives the perforations the heads that suit this saturation. */
void network_weigh_wells(Network *network, const double *saturation);

/* One of the six faces of a cell. */
typedef struct {
    int axis;
    int side;    /* 0 is the low one */
    Cell face;   /* its place in a face field, which is also the cell above it */
    Cell below;  /* the other cell */
    Cell beyond; /* whichever of the two is the neighbour */
    double sign; /* turns a flow along the axis into a flow out of the cell */
} Contact;

enum { CONTACTS = 2 * AXES };

/* Describes face `number` of an owned cell. Returns whether it is open to a neighbour. */
static inline bool network_contact(const Network *network, Cell cell, int number, Contact *contact)
{
    const Domain *domain = &network->state->domain;
    int axis = number / 2, side = number % 2, stride = domain->stride[axis];
    Cell face = cell + side * stride;
    *contact =
        (Contact){axis, side, face, face - stride, side ? face : face - stride, side ? 1 : -1};
    return grid_is_active(domain->grid, axis) && network->transmissibility[axis][face] > 0;
}

#endif
