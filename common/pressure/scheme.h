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
 * Unless the state is plain, the weight of the fluid is that of the connections. What the half
 * heads leave of it is added to the jump u- - u+. Cells that are not boxes have no half heads, so
 * their slopes are those of the potential, and fluid at rest has none. */
#ifndef PRESSURE_SCHEME_H
#define PRESSURE_SCHEME_H

#include "grid/connections.h"
#include "pressure/basis.h"
#include "pressure/coefficients.h"
#include "solvers/stencil.h"
#include "state/boundary.h"

/* A connection that passes conductance x (u- - u+ + weight), with u the means of its two cells. */
typedef struct {
    int family, place;
    Cell cell[2];
    double conductance, weight;
} Bypass;

/* The arrays are fields or face fields, and null along an inert axis. */
typedef struct {
    const State *state;
    const Coefficients *coeffs;
    const Domain *domain;
    Basis basis;

    /* C_ab = mobility K_ab volume / (h_a h_b), or mobility x the tensor of a corner-point cell as a
     * cube. It is shared with C_ba, and null if it is 0 everywhere. */
    double *conductance[AXES][AXES];
    double *half_head[AXES]; /* half the hydrostatic rise across the cell; null without gravity */
    double *transmissibility[FAMILIES]; /* the whole two-point conductance */
    double *penalty[AXES], *below[AXES], *above[AXES];
    double *excess[FAMILIES]; /* a face's weight less the half heads of its cells, Pa */
    Bypass *bypasses;
    int64_t bypass_count;
    bool by_connections; /* the state is not plain, so it has those */
    BoundaryFace *faces;
    int64_t face_count;
} Scheme;

/* Collective. The state and the coefficients must outlive it. */
Scheme scheme_create(const State *state, const Coefficients *coeffs, int order);
void scheme_free(Scheme *scheme);

/* Its two parts: all that follows from the cells alone, and then the connections. */
Scheme scheme_of_cells(const State *state, const Coefficients *coeffs, int order);
void scheme_fit_connections(Scheme *scheme);

/* Collective. How far these means, with their ghosts, are from those at which the threshold
 * pressures were taken as open or as holding, in tolerances. */
double scheme_threshold_misfit(const Scheme *scheme, const double *pressure);

/* Collective. How much of the flow would change, in tolerances, if the upstream cells and the
 * weights were those of the coefficients at the pressure that a solve has reached. */
double scheme_upwind_misfit(const Scheme *scheme, const Coefficients *reached);

/* The drive along a connection at some pressures. */
static inline double drive_at(const Coefficients *coeffs, const ConnectionWalk *l,
                              const double *pressure)
{
    return pressure[l->cell[0]] - pressure[l->cell[1]] + coeffs->weight[l->family][l->place];
}

/* That of the cell upstream by the last pressure, as is usual for TPFA. Where there was hardly any
 * flow it is the mean. */
static inline double upwind_mobility(const Coefficients *coeffs, const ConnectionWalk *connection)
{
    const double slight = 10; /* Pa */
    const Cell *cell = connection->cell;
    double drive = coeffs->pressure ? drive_at(coeffs, connection, coeffs->pressure) : 0;
    double first = lesser(greater(0.5 + 0.5 / slight * drive, 0), 1);
    return first * coeffs->mobility[cell[0]] + (1 - first) * coeffs->mobility[cell[1]];
}

/* With that mobility, and the buoyancy resistance. */
static inline double two_point_conductance(const Coefficients *coeffs,
                                           const ConnectionWalk *connection,
                                           double transmissibility)
{
    const double *buoyancy = coeffs->connection_buoyancy[connection->family];
    double conductance = transmissibility * upwind_mobility(coeffs, connection);
    return conductance / (1 + (buoyancy ? conductance * buoyancy[connection->place] : 0));
}

/* Collective. Fills the ghosts of a pressure's modes: from the neighbours, and from the boundaries
 * that fix it, less `reference`. */
void scheme_fill_ghosts(const Scheme *scheme, double *pressure, double reference);

static inline double bypass_flux(const Bypass *bypass, const double *u, bool weight)
{
    return bypass->conductance *
           (u[bypass->cell[0]] - u[bypass->cell[1]] + (weight ? bypass->weight : 0));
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
