/* The ways out of a cell and into it: its faces, and its connections.
 *
 * Pollock's method knows one flux for each side of a cell. At a fault a side has several gates, and
 * those that flow the way that most of it does share the side, in strips as wide as their fluxes.
 * The others, and connections without a side, are weak sinks and sources inside the cell. */
#ifndef TRACE_SUBFACES_H
#define TRACE_SUBFACES_H

#include "grid/connections.h"

/* A cell's faces, and its sides, are numbered 2 * axis + side. */
enum { FACES = 2 * AXES, NO_FACE = -1 };

typedef struct {
    double outflow; /* m3/s; negative if it enters */
    Cell beyond;
    int name;          /* the face, or FACES + the connection's number */
    int side;          /* or NO_FACE if it is inside */
    float from, width; /* of its strip */
} Gate;

/* Only for the cells that have a connection with flow. The arrays are null if there are none. */
typedef struct {
    Gate *gate;
    int *first;
} Gates;

Gates gates_find(const Domain *domain, double *const flux[WAYS]);
void gates_free(Gates *gates);

static inline bool gates_are_listed(const Gates *gates, Cell cell)
{
    return gates->first && gates->first[cell] < gates->first[cell + 1];
}

/* The axis along which the strips of a side follow each other. */
static inline int gate_strip_axis(int side)
{
    return side / 2 == Z ? X : Z;
}

/* The name that the cell beyond has for a gate. */
static inline int gate_name_beyond(int name)
{
    return name < FACES ? name ^ 1 : name;
}

static inline Gate gate_of_face(const Domain *domain, double *const flux[WAYS], Cell cell, int face)
{
    const double *along = flux[face / 2];
    int stride = domain->stride[face / 2];
    return (Gate){!along     ? 0
                  : face % 2 ? along[cell + stride]
                             : -along[cell],
                  face % 2 ? cell + stride : cell - stride,
                  face,
                  face,
                  0,
                  1};
}

/* Those of an owned cell, and their number. If it has only its faces, they are put in `room`. */
static inline const Gate *gates_of(const Gates *gates, const Domain *domain,
                                   double *const flux[WAYS], Cell cell, Gate room[FACES],
                                   int *count)
{
    if (gates_are_listed(gates, cell)) {
        *count = gates->first[cell + 1] - gates->first[cell];
        return gates->gate + gates->first[cell];
    }
    for (*count = 0; *count < FACES; ++*count)
        room[*count] = gate_of_face(domain, flux, cell, *count);
    return room;
}

#endif
