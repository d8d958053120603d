/* One rank's box of the grid.
 *
 * A field is an array of `size` doubles: the box with one layer of ghost cells on both sides of
 * every active axis. A face field has the same layout, each face standing at the cell above it,
 * so the faces of cell c across axis a are c and c + stride[a]. Ranks for which the grid has no
 * box own no cells.
 *
 * Cells that share no face may be connected too. Where such a cell is another rank's, it has a far
 * ghost, after the box. */
#ifndef GRID_DOMAIN_H
#define GRID_DOMAIN_H

#include "grid/grid.h"

/* A place in a field of this rank. */
typedef int32_t Cell;

/* The families of connections: the faces across x, y and z, and the non-neighbour connections. */
enum { NNC = AXES, FAMILIES };

/* A non-neighbour connection, of which this rank owns one cell or both. */
typedef struct {
    Cell cell[2];
    int number; /* among the NNCs of the whole grid */
    int side;   /* of the first cell, 2 * axis + side, if they touch there; otherwise -1 */
} Nnc;

typedef struct {
    const Grid *grid;
    int boxes[AXES];        /* boxes along each axis; ranks number them with x fastest */
    int *cut[AXES];         /* where each box starts, and then the length of the axis */
    int *box[AXES];         /* the box that holds each position */
    int low[AXES];          /* position of this box's first cell */
    int n[AXES];            /* its cells along each axis */
    int neighbour[AXES][2]; /* the ranks below and above, or -1 */
    int stride[AXES];
    Cell first, end; /* every owned cell lies in [first, end), among ghosts */
    int box_size;    /* the places before the far ghosts */
    int size;
    int active[2][AXES]; /* the first and the last plane along each axis with an active cell */
    int cells;           /* owned */
    Nnc *nncs;           /* by rising number */
    int nnc_count, all_nncs;
    GlobalCell *far;             /* the cell of each far ghost */
    struct Scatter *far_scatter; /* to those cells; null if the grid has no NNCs */
} Domain;

/* Cuts the grid, which must outlive the domain, among the team. If `weight` is not null, the cuts
 * share out weight[axis][position], such as the active cells, and not the positions. */
Domain domain_create(const Grid *grid, double *const weight[AXES]);

/* Collective. Takes this rank's part of the grid's NNCs, before any field is made. The
 * domain may not move afterward. */
void domain_connect(Domain *domain, const int (*pairs)[2], const int *sides, int count);

void domain_free(Domain *domain);

/* `count` zeroed fields, one after the other. The caller frees them. */
double *domain_fields(const Domain *domain, int count);

/* One new zeroed array for each family: a face field for each axis, or null if that is inert, and
 * then a value for each NNC. */
void domain_connection_values(const Domain *domain, double *values[FAMILIES]);
void connection_values_free(double *values[FAMILIES]);

/* New copies of those that are not null. */
void connection_values_copy(const Domain *domain, double *const values[FAMILIES],
                            double *copy[FAMILIES]);

/* How many values such an array has. */
static inline int domain_places(const Domain *domain, int family)
{
    return family == NNC ? domain->nnc_count : domain->box_size;
}

/* Adds each cell's net inflow by a flux to a field. The field's ghosts become undefined. */
void domain_add_gain(const Domain *domain, double *const flux[FAMILIES], double *gain);

/* Collective. Fills the far ghosts, and those that share a face with this box. */
void domain_exchange(const Domain *domain, double *fields, int count);

/* Zeroes every ghost. */
void domain_clear_ghosts(const Domain *domain, double *fields, int count);

/* The rank that owns a cell, and the cell's place in that rank's fields. */
int domain_locate(const Domain *domain, const int at[AXES], Cell *cell);

static inline bool domain_owns(const Domain *domain, const int at[AXES])
{
    for (int a = 0; a < AXES; a++)
        if (at[a] < domain->low[a] || at[a] >= domain->low[a] + domain->n[a])
            return false;
    return true;
}

/* The place of an owned or ghost cell. */
static inline Cell domain_cell(const Domain *domain, const int at[AXES])
{
    Cell cell = domain->first;
    for (int a = 0; a < AXES; a++)
        cell += (at[a] - domain->low[a]) * domain->stride[a];
    return cell;
}

/* The position in the grid of an owned or ghost cell. */
static inline void domain_position(const Domain *domain, Cell cell, int at[AXES])
{
    if (cell >= domain->box_size) {
        grid_position(domain->grid, domain->far[cell - domain->box_size], at);
        return;
    }
    for (int a = AXES - 1; a >= 0; a--) {
        at[a] = domain->low[a] + cell / domain->stride[a] - grid_is_active(domain->grid, a);
        cell %= domain->stride[a];
    }
}

static inline bool domain_owns_cell(const Domain *domain, Cell cell)
{
    int at[AXES];
    domain_position(domain, cell, at);
    return domain_owns(domain, at);
}

/* Collective. Sets the active planes. */
void domain_find_active(Domain *domain, const double *porosity);

/* A cell's number within those planes. Whatever is drawn by chance goes by this number, so that
 * inactive cells around a field change nothing. */
static inline GlobalCell domain_active_index(const Domain *domain, const int at[AXES])
{
    const int *first = domain->active[0], *last = domain->active[1];
    GlobalCell index = 0;
    for (int a = AXES - 1; a >= 0; a--)
        index = index * (last[a] - first[a] + 1) + at[a] - first[a];
    return index;
}

/* A loop over a box, in the order of the files:
 *     for (Walk w = walk_cells(domain); walk_next(&w);) use(field[w.cell], w.at); */
typedef struct {
    Cell cell;
    int at[AXES]; /* position in the grid */
    int low[AXES], high[AXES];
    const Domain *domain;
} Walk;

/* The box of n[a] places from low[a], which must lie in this rank's fields. */
static inline Walk walk_box(const Domain *domain, const int low[AXES], const int n[AXES])
{
    Walk walk = {.domain = domain};
    bool empty = domain->cells == 0;
    for (int a = 0; a < AXES; a++) {
        walk.at[a] = walk.low[a] = low[a];
        walk.high[a] = low[a] + n[a];
        empty = empty || n[a] == 0;
    }
    walk.at[X]--;
    walk.cell = domain_cell(domain, walk.at);
    for (int a = 0; a < AXES && empty; a++)
        walk.high[a] = walk.at[a];
    return walk;
}

static inline Walk walk_cells(const Domain *domain)
{
    return walk_box(domain, domain->low, domain->n);
}

/* The first place of each row along x, in a block of this size at the box's low corner. */
static inline Walk walk_rows(const Domain *domain, const int n[AXES])
{
    return walk_box(domain, domain->low, (int[]){1, n[Y], n[Z]});
}

/* Every face of the owned cells across an active axis; at[axis] is the face's number. */
static inline Walk walk_faces(const Domain *domain, int axis)
{
    int n[AXES] = {domain->n[X], domain->n[Y], domain->n[Z]};
    n[axis]++;
    return walk_box(domain, domain->low, n);
}

/* The owned cells on one side (0 low, 1 high) of the whole grid. */
static inline Walk walk_side(const Domain *domain, int axis, int side)
{
    int low[AXES] = {domain->low[X], domain->low[Y], domain->low[Z]};
    int n[AXES] = {domain->n[X], domain->n[Y], domain->n[Z]};
    low[axis] += side * (n[axis] - 1);
    n[axis] = domain->neighbour[axis][side] < 0;
    return walk_box(domain, low, n);
}

static inline bool walk_next(Walk *walk)
{
    walk->cell++;
    if (++walk->at[X] < walk->high[X])
        return true;
    walk->at[X] = walk->low[X];
    if (++walk->at[Y] >= walk->high[Y]) {
        walk->at[Y] = walk->low[Y];
        if (++walk->at[Z] >= walk->high[Z])
            return false;
    }
    walk->cell = domain_cell(walk->domain, walk->at);
    return true;
}

#endif
