/* The rock as two-point flux approximation sees it: pore volumes, joined to each other by links
 * and to the outside by ports. */
#ifndef IMPLICIT_NETWORK_H
#define IMPLICIT_NETWORK_H

#include "state/boundary.h"
#include "state/transmissibility.h"
#include "wells/inflow.h"

/* A boundary face, a perforation or a source. It passes into its cell
 *     rate + transmissibility x sum over the phases of mobility x (outside - p + density x fall),
 * at the cell's own mobilities. A perforation adds its well's pressure to `outside`. That of an
 * aquifer has a conductance in the place of all that depends on the cell's fluids. */
typedef struct {
    Cell cell;
    int account;
    int well, completion;    /* well is -1 for any other port */
    double rate;             /* m3/s */
    double transmissibility; /* m3 */
    double conductance;      /* m3/(Pa s) */
    double outside;          /* Pa: a boundary's pressure, or a perforation's head */
    double fall;             /* m2/s2: gravity . (the cell's centre - the port) */
    double water_share;      /* of what enters, unless a bore decides that */
} Port;

static inline bool port_is_bore(const Port *port)
{
    return port->well >= 0 && port->conductance == 0;
}

/* Holds this rank's part. The state and the wells must outlive it. */
typedef struct {
    const State *state;
    Wells *wells;
    double *pore_volume;
    Joints joints;     /* the state's */
    Contacts contacts; /* by the open links */
    int most_contacts; /* of any one cell */
    Port *ports;       /* those of cell c are first_port[c] to first_port[c + 1] */
    int *first_port;
    int port_count;
    BoundaryFace *boundary_faces;
    int64_t boundary_face_count;
} Network;

/* Collective. The state's permeability must have been read. Its off-diagonal part is not used. */
Network network_create(const State *state, Wells *wells);
void network_free(Network *network);

/* Gives the ports of the wells what their perforations have now. */
void network_connect_wells(Network *network);

/* An owned cell's contacts end where those of the next place begin. */
static inline const Contact *network_contacts(const Network *network, Cell cell)
{
    return network->contacts.contact + network->contacts.first[cell];
}

#endif
