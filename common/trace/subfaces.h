/* The subfaces through which fluid leaves and enters a cell: its faces, and its NNCs.
 *
 * Pollock's method knows one flux for each side of a cell. At a fault a side has several subfaces.
 * Those that flow in the direction of the side's net flux share it, in strips as wide as their
 * fluxes. The others, and NNCs without a side, are weak sinks and sources inside the cell. */
#ifndef TRACE_SUBFACES_H
#define TRACE_SUBFACES_H

#include "grid/connections.h"

/* A cell's faces, and its sides, are numbered 2 * axis + side. */
enum { FACES = 2 * AXES, NO_FACE = -1 };

typedef struct {
    double outflow; /* m3/s; negative if it enters */
    Cell beyond;
    int name;          /* the face, or FACES + the NNC's number */
    int side;          /* or NO_FACE if it is inside */
    float from, width; /* of its strip */
} Subface;

/* Only for the cells that have an NNC with flow. The arrays are null if there are none. */
typedef struct {
    Subface *subface;
    int *first;
} Subfaces;

Subfaces subfaces_find(const Domain *domain, double *const flux[FAMILIES]);
void subfaces_free(Subfaces *subfaces);

static inline bool subfaces_are_listed(const Subfaces *subfaces, Cell cell)
{
    return subfaces->first && subfaces->first[cell] < subfaces->first[cell + 1];
}

/* The axis along which the strips of a side follow each other. */
static inline int subface_strip_axis(int side)
{
    return side / 2 == Z ? X : Z;
}

/* The name that the cell beyond has for a subface. */
static inline int subface_name_beyond(int name)
{
    return name < FACES ? name ^ 1 : name;
}

static inline Subface subface_of_face(const Domain *domain, double *const flux[FAMILIES], Cell cell,
                                      int face)
{
    const double *along = flux[face / 2];
    int stride = domain->stride[face / 2];
    return (Subface){!along     ? 0
                     : face % 2 ? along[cell + stride]
                                : -along[cell],
                     face % 2 ? cell + stride : cell - stride,
                     face,
                     face,
                     0,
                     1};
}

/* Those of an owned cell, and their number. If it has only its faces, they are put in `room`. */
static inline const Subface *subfaces_of(const Subfaces *subfaces, const Domain *domain,
                                         double *const flux[FAMILIES], Cell cell,
                                         Subface room[FACES], int *count)
{
    if (subfaces_are_listed(subfaces, cell)) {
        *count = subfaces->first[cell + 1] - subfaces->first[cell];
        return subfaces->subface + subfaces->first[cell];
    }
    for (*count = 0; *count < FACES; ++*count)
        room[*count] = subface_of_face(domain, flux, cell, *count);
    return room;
}

#endif
