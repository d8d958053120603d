/* The flow that lines are traced in: the fluxes, and the sources and sinks. */
#ifndef TRACE_FLOW_H
#define TRACE_FLOW_H

#include "model/pore_space.h"
#include "trace/lines.h"
#include "trace/subfaces.h"

/* A source or a sink: an outer face, a perforation or a cell's own source, with flow through it. */
typedef struct {
    Cell cell;
    int face; /* NO_FACE inside the cell */
    int account;
    int end;     /* INLET or OUTLET */
    double rate; /* positive, m3/s */
} SourceTerm;

typedef struct Flow {
    const Model *model;
    const Domain *domain;
    const double *pore_volume;
    double step;            /* s: the model's next, by which a rate is large or small */
    double *flux[FAMILIES]; /* null along an inert axis */
    Subfaces subfaces;
    double *throughput; /* a field, m3/s */
    double largest;     /* throughput of any rank */
    SourceTerm *terms;  /* this rank's, ordered by cell, face and account */
    int term_count;
    double (*total)[2]; /* each account's inflow and outflow over all ranks */

    /* In a compressible model the lines carry only what runs from inlets to outlets. These are null
     * in any other. */
    struct Flow *whole; /* with what comes from storage, or goes there; it has only its fluxes,
                           source terms and totals */
    double *carried[LINE_ENDS]; /* fields: the share of each cell's flow that comes from an INLET,
                                 and that goes to an OUTLET */
} Flow;

/* Collective. Takes over the fluxes, m3/s, and checks that every incompressible cell balances. What
 * the pore space points to must outlive the flow. */
Flow flow_create(PoreSpace pores, double *const flux[FAMILIES], const double *completion_rate);

/* Collective. The same, from a file. */
Flow flow_read(const Input *input, PoreSpace pores);
void flow_free(Flow *flow);

static inline const Flow *flow_whole(const Flow *flow)
{
    return flow->whole ? flow->whole : flow;
}

/* Writes how the flow was split, so that any number of ranks will split it alike. It must live
 * until the output is closed. */
void flow_write_split(Output *output, const Flow *flow);

/* The subfaces of an owned cell, and their number. They may be put in `room`. */
static inline const Subface *flow_subfaces(const Flow *flow, Cell cell, Subface room[FACES],
                                           int *count)
{
    return subfaces_of(&flow->subfaces, flow->domain, flow->flux, cell, room, count);
}

/* A rate below which nothing in this cell would change within the rounding of a step. */
double flow_negligible(const Flow *flow, Cell cell);

/* The index of the first source term in or after this cell. */
int flow_first_source_term(const Flow *flow, Cell cell);

/* Collective. Sets the fluxes and the source terms of `flow` to the part of its whole that lines
 * can carry. Its shares are the first guess, and stay if they are right. The source terms are the
 * whole's, one for one, and may have no rate. */
void split_flow(Flow *flow);

#endif
