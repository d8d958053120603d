/* The faces between cells and the listed connections, seen as one set of links.
 *
 *     for (LinkWalk l = walk_links(domain); link_next(&l);) use(flux[l.way][l.place], l.cell); */
#ifndef GRID_CONNECTIONS_H
#define GRID_CONNECTIONS_H

#include "grid/domain.h"

/* Every link of which this rank owns one end or both. A flux runs from cell[0] to cell[1]. */
typedef struct {
    int way, place;
    Cell cell[2];
    Walk faces; /* at[] is the position of cell[1], unless the link is listed */
} LinkWalk;

/* The faces across an axis that have a cell of the grid on both sides. */
static inline Walk walk_inner_faces(const Domain *domain, int axis)
{
    int low[AXES] = {domain->low[X], domain->low[Y], domain->low[Z]};
    int n[AXES] = {domain->n[X], domain->n[Y], domain->n[Z]};
    low[axis] += domain->neighbour[axis][0] < 0;
    n[axis] += 1 - (domain->neighbour[axis][0] < 0) - (domain->neighbour[axis][1] < 0);
    return walk_box(domain, low, n);
}

static inline LinkWalk walk_links(const Domain *domain)
{
    return (LinkWalk){.faces = walk_inner_faces(domain, X)};
}

static inline bool link_next(LinkWalk *link)
{
    const Domain *domain = link->faces.domain;
    while (link->way < LISTED) {
        if (walk_next(&link->faces)) {
            link->place = link->cell[1] = link->faces.cell;
            link->cell[0] = link->place - domain->stride[link->way];
            return true;
        }
        link->place = -1;
        if (++link->way < LISTED)
            link->faces = walk_inner_faces(domain, link->way);
    }
    if (++link->place >= domain->connection_count)
        return false;
    link->cell[0] = domain->connections[link->place].cell[0];
    link->cell[1] = domain->connections[link->place].cell[1];
    return true;
}

/* A link as one of its cells sees it. */
typedef struct {
    Cell beyond;
    int place;
    uint8_t way;
    uint8_t end; /* this cell's: 0 if a flux along the link leaves it */
} Contact;

/* Those of owned cell c are contact[first[c]] to contact[first[c + 1] - 1]. */
typedef struct {
    Contact *contact;
    int *first;
} Contacts;

/* The links whose value is not 0, each cell's in the order of a walk. */
Contacts contacts_find(const Domain *domain, double *const value[WAYS]);
void contacts_free(Contacts *contacts);

/* What a flux takes out of the contact's cell. */
static inline double contact_outflow(const Contact *contact, double *const flux[WAYS])
{
    double along = flux[contact->way][contact->place];
    return contact->end ? -along : along;
}

/* The owned cells that have a contact or are `wanted`, in a new array: each after those that feed
 * it, unless they form a cycle. Without a flux, they are in the order of a walk. */
Cell *contacts_in_order(const Domain *domain, const Contacts *contacts, double *const flux[WAYS],
                        const double *wanted, int *count);

#endif
