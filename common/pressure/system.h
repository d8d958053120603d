/* The linear system of the pressure, for one set of well modes, and its preconditioner.
 *
 * A vector is one field for each mode, with zero ghosts, and then one pressure for each well.
 * Those are unknown only for wells on rate, and are held by rank 0; the other ranks hold zeros. */
#ifndef PRESSURE_SYSTEM_H
#define PRESSURE_SYSTEM_H

#include "pressure/mode_multigrid.h"
#include "pressure/nodal_multigrid.h"
#include "solvers/krylov.h"
#include "wells/compartments.h"

/* How the block of one mode is solved, roughly: by multigrid, or else along lines. */
typedef struct {
    Multigrid *multigrid;
    LineSolver lines;
} Block;

typedef struct {
    const Scheme *scheme;
    HierarchyCache *cache;
    int wells;
    WellCoupling *well_couplings; /* perforations of the wells whose pressure is unknown */
    WellCoupling *anchors; /* what else adds to a cell's diagonal: other perforations, and ties */
    int64_t well_coupling_count, anchor_count;
    Stencil two_point; /* the TPFA operator, with both on its diagonal */
    Block block[MOST_MODES];
    bool by_nodes; /* the slopes then have no blocks, since this stands in for them */
    NodalMultigrid *nodal;
    uint64_t wiring; /* a checksum of the wells for which the means' multigrid was made */
    bool inherited;
    ModeSet coupled; /* the modes that act on the means */
    double *work;
    bool definite; /* false if setting up has already shown that it is not */
} System;

/* Collective. It cannot be used before it has been connected. */
System system_create(const Scheme *scheme, HierarchyCache *cache);

/* Collective. Connects the wells in their present modes, in the place of any before. */
void system_connect(System *system, const Wells *wells, const Compartments *compartments);

/* Gives a new system the means' multigrid of one with nearly the same matrix. Connecting keeps it
 * if the wells are as they were. */
void system_inherit(System *system, System *from);

void system_free(System *system);

/* The whole system, with a block LDU preconditioner or the nodal multigrid. The caller sets the
 * tolerances. */
Krylov system_whole(System *system);

/* The TPFA system, on vectors with one mode, preconditioned by multigrid. */
Krylov system_two_point(System *system);

#endif
