/* The tracers in water that moves from cell to cell, by one implicit upwind step. */
#ifndef TRANSPORT_TRACER_UPWIND_H
#define TRANSPORT_TRACER_UPWIND_H

#include "transport/feeds.h"

/* The volumes of water that move in a step. */
typedef struct {
    const State *state;
    double start, length;     /* s */
    bool decays;              /* whether the tracers decay in this part of the step */
    const double *water;      /* a field, at the start */
    double *volume[FAMILIES]; /* along the connections */
    const SourceTerm *terms;  /* with volumes for their rates */
    int term_count;
} WaterMoved;

/* Collective. Advances the owned cells of the concentrations, and adds to the slots `moved` what
 * has passed on all ranks. The feeds and the slots are null if no rank has source terms. */
void tracers_upwind(const WaterMoved *flow, const Feeds *feeds, double *concentration,
                    double *moved);

#endif
