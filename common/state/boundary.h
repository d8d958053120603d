/* Which outer faces belong to which boundary. Faces across an inert axis belong to none. */
#ifndef STATE_BOUNDARY_H
#define STATE_BOUNDARY_H

#include "state/state.h"

typedef struct {
    Cell cell; /* inside */
    int at[AXES];
    int axis, side;
    const Boundary *boundary;
    int account;
    double area;     /* the face's; for a given outflow, its share of the patch's */
    double pressure; /* at the centre, if the boundary fixes it */
} BoundaryFace;

/* This rank's faces of all boundaries, in a new array. A face whose cell has no permeability
 * across it stays closed, so the state's permeability must have been read. */
BoundaryFace *boundary_faces(const State *state, int64_t *count);

#endif
