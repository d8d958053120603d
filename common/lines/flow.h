/* The flow that lines are traced in: face fluxes, and the places where fluid enters and leaves. */
#ifndef LINES_FLOW_H
#define LINES_FLOW_H

#include "lines/lines.h"
#include "model/state.h"

/* A cell's faces are numbered 2 * axis + side. */
enum { FACES = 2 * AXES, NO_FACE = -1 };

/* An outer face, a perforation or a source, with flow through it. */
typedef struct {
    Cell cell;
    int face; /* NO_FACE inside the cell */
    int account;
    int end;     /* INLET or OUTLET */
    double rate; /* positive, m3/s */
} Terminal;

typedef struct {
    const State *state;
    const Domain *domain;
    double *flux[AXES];  /* null along an inert axis */
    double *throughput;  /* a field, m3/s */
    double largest;      /* throughput of any rank */
    Terminal *terminals; /* this rank's, ordered by cell, face and account */
    int terminal_count;
    double (*total)[2]; /* each account's inflow and outflow over all ranks */
} Flow;

/* Collective. Takes over the face fields, and checks that every cell balances. The wells' rates
 * are given for each well and layer. */
Flow flow_create(const State *state, double *const flux[AXES], const double *layer_rate);

/* Collective. The same, from the state's file. */
Flow flow_read(const State *state);
void flow_free(Flow *flow);

/* What leaves a cell through one of its faces; negative if it enters. */
static inline double flow_out(const Flow *flow, Cell cell, int face)
{
    const double *flux = flow->flux[face / 2];
    return !flux ? 0 : face % 2 ? flux[cell + flow->domain->stride[face / 2]] : -flux[cell];
}

/* The offset to the neighbour across a face. */
static inline Cell flow_across(const Flow *flow, int face)
{
    return (face % 2 ? 1 : -1) * flow->domain->stride[face / 2];
}

/* A rate below which nothing in this cell would change within the rounding of a step. */
double flow_negligible(const Flow *flow, Cell cell, const int at[AXES]);

/* The index of the first terminal in or after this cell. */
int flow_first_terminal(const Flow *flow, Cell cell);

#endif
