/* A connection is any pair of cells that exchange fluid: by a face, or by a non-neighbour
 * connection (NNC). This loops over them all:
 *
 *     for (ConnectionWalk l = walk_connections(domain); connection_next(&l);)
 *         use(flux[l.family][l.place], l.cell); */
#ifndef GRID_CONNECTIONS_H
#define GRID_CONNECTIONS_H

#include "grid/domain.h"

/* Every connection of which this rank owns one end or both. A flux runs from cell[0] to cell[1]. */
typedef struct {
    int family, place;
    Cell cell[2];
    Walk faces; /* at[] is the position of cell[1], unless the connection is an NNC */
} ConnectionWalk;

/* The faces across an axis that have a cell of the grid on both sides. */
static inline Walk walk_inner_faces(const Domain *domain, int axis)
{
    int low[AXES] = {domain->low[X], domain->low[Y], domain->low[Z]};
    int n[AXES] = {domain->n[X], domain->n[Y], domain->n[Z]};
    low[axis] += domain->neighbour[axis][0] < 0;
    n[axis] += 1 - (domain->neighbour[axis][0] < 0) - (domain->neighbour[axis][1] < 0);
    return walk_box(domain, low, n);
}

static inline ConnectionWalk walk_connections(const Domain *domain)
{
    return (ConnectionWalk){.faces = walk_inner_faces(domain, X)};
}

static inline bool connection_next(ConnectionWalk *connection)
{
    const Domain *domain = connection->faces.domain;
    while (connection->family < NNC) {
        if (walk_next(&connection->faces)) {
            connection->place = connection->cell[1] = connection->faces.cell;
            connection->cell[0] = connection->place - domain->stride[connection->family];
            return true;
        }
        connection->place = -1;
        if (++connection->family < NNC)
            connection->faces = walk_inner_faces(domain, connection->family);
    }
    if (++connection->place >= domain->nnc_count)
        return false;
    connection->cell[0] = domain->nncs[connection->place].cell[0];
    connection->cell[1] = domain->nncs[connection->place].cell[1];
    return true;
}

/* A connection as one of its cells sees it. */
typedef struct {
    Cell beyond;
    int place;
    uint8_t family;
    uint8_t end; /* this cell's: 0 if a flux along the connection leaves it */
} Neighbour;

/* Those of owned cell c are neighbour[first[c]] to neighbour[first[c + 1] - 1]. */
typedef struct {
    Neighbour *neighbour;
    int *first;
} Adjacency;

/* The connections whose value is not 0, each cell's in the order of a walk. */
Adjacency adjacency_create(const Domain *domain, double *const value[FAMILIES]);
void adjacency_free(Adjacency *adjacency);

/* The flux from a cell to this neighbour. */
static inline double neighbour_outflow(const Neighbour *neighbour, double *const flux[FAMILIES])
{
    double along = flux[neighbour->family][neighbour->place];
    return neighbour->end ? -along : along;
}

/* The owned cells that have a neighbour or are `wanted`, in a new array: each after those that feed
 * it, unless they form a cycle. Without a flux, they are in the order of a walk. */
Cell *cells_in_flow_order(const Domain *domain, const Adjacency *adjacency,
                          double *const flux[FAMILIES], const double *wanted, int *count);

#endif
