/* The Legendre basis of a cell: products of P0 = 1, P1 = s and P2 = (3 s^2 - 1) / 2, with s running
 * from -1 to 1 along each active axis. Modes are numbered with the degree along x running fastest,
 * so mode 0 is the mean. Order 0 has the mean alone, and is TPFA. */
#ifndef PRESSURE_BASIS_H
#define PRESSURE_BASIS_H

#include "grid/grid.h"

enum { MOST_MODES = 27 };

/* Bit m stands for mode m. */
typedef uint32_t ModeSet;
#define ALL_MODES (~(ModeSet)0)

static inline bool mode_set_has(ModeSet set, int mode)
{
    return set >> mode & 1;
}

typedef struct {
    int order, count;
    int step[AXES]; /* to the mode of one degree more; 0 along an inert axis */
    int degree[MOST_MODES][AXES];
    double norm[MOST_MODES]; /* the mean of the mode's square */
} Basis;

Basis basis_create(const Grid *grid, int order);

/* The mode that this one leaves on a face across `axis`. */
static inline int basis_on_face(const Basis *basis, int mode, int axis)
{
    return mode - basis->degree[mode][axis] * basis->step[axis];
}

/* The mode's value at s = -1 along an axis; at s = 1 it is always 1. */
static inline double basis_parity(const Basis *basis, int mode, int axis)
{
    return basis->degree[mode][axis] % 2 ? -1 : 1;
}

/* A mode's derivative along an axis is this multiple of the mode `step` below it. */
static inline double basis_derivative(const Basis *basis, int mode, int axis)
{
    return 2 * basis->degree[mode][axis] - 1;
}

static inline int basis_total_degree(const Basis *basis, int mode)
{
    return basis->degree[mode][X] + basis->degree[mode][Y] + basis->degree[mode][Z];
}

#endif
