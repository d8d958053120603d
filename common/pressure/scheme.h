/* The discretisation of one step's pressure equation: SWIPG, and TPFA as its order 0.
 *
 * With u the pressure, D_b the derivative by s along axis b, and - and + the cells below and above
 * a face across axis a, the flow through the face is
 *
 *     F = penalty (u- - u+) - below w- - above w+,   w = sum_b (C_ab / C_aa) (D_b u - half_head_b).
 *
 * A face with a fixed pressure has that pressure in its ghost cell, whose weight is 0. All the
 * coefficients of any other outer face are 0. So one formula serves every face.
 *
 * Unless the state is plain, each connection also passes, with u the means of its two cells,
 *
 *     bypass (u- - u+) + transmissibility x excess. */
#ifndef PRESSURE_SCHEME_H
#define PRESSURE_SCHEME_H

#include "grid/connections.h"
#include "pressure/basis.h"
#include "pressure/coefficients.h"
#include "solvers/stencil.h"
#include "state/boundary.h"

/* The arrays are fields or face fields, and null along an inert axis. */
typedef struct {
    const State *state;
    const Coefficients *coeffs;
    const Domain *domain;
    Basis basis;

    /* C_ab = mobility K_ab volume / (h_a h_b), shared with C_ba; null where K_ab is. */
    double *conductance[AXES][AXES];
    double *half_head[AXES]; /* half the hydrostatic rise across the cell; null without gravity */
    double *transmissibility[FAMILIES]; /* the whole two-point conductance */
    double *penalty[AXES], *below[AXES], *above[AXES];
    double *bypass[FAMILIES]; /* that of an NNC, or what a face has beyond its boxes' */
    double *excess[FAMILIES]; /* the connection's weight less the half heads of its boxes, Pa */
    bool by_connections;      /* those two are not null */
    BoundaryFace *faces;
    int64_t face_count;
} Scheme;

/* Collective. The state and the coefficients must outlive it. */
Scheme scheme_create(const State *state, const Coefficients *coeffs, int order);
void scheme_free(Scheme *scheme);

/* Collective. Fills the ghosts of a pressure's modes: from the neighbours, and from the boundaries
 * that fix it, less `reference`. */
void scheme_fill_ghosts(const Scheme *scheme, double *pressure, double reference);

/* What a connection passes besides, with or without its weight. */
static inline double scheme_connection_flux(const Scheme *scheme, const ConnectionWalk *connection,
                                            const double *u, bool weight)
{
    int family = connection->family, place = connection->place;
    return scheme->bypass[family][place] * (u[connection->cell[0]] - u[connection->cell[1]]) +
           (weight ? scheme->transmissibility[family][place] * scheme->excess[family][place] : 0);
}

static inline bool scheme_is_diagonal(const Scheme *scheme)
{
    return !scheme->conductance[X][Y] && !scheme->conductance[X][Z] && !scheme->conductance[Y][Z];
}

/* The place of a boundary face in the face fields. */
static inline Cell scheme_face(const Scheme *scheme, const BoundaryFace *face)
{
    return face->cell + face->side * scheme->domain->stride[face->axis];
}

/* The operator's diagonal block of a mode. For mode 0 that is the TPFA operator, which is SWIPG's
 * Schur complement on smooth means. For any other mode SWIPG's own block of that mode, less the
 * tensor's off-diagonal terms. */
Stencil stencil_of_mode(const Scheme *scheme, int mode);

#endif
