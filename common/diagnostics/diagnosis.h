/* Flow diagnostics: times of flight, swept and drained regions, well-pair allocation and the
 * flow-capacity curve, from one set of streamlines and without any transport. */
#ifndef DIAGNOSTICS_DIAGNOSIS_H
#define DIAGNOSTICS_DIAGNOSIS_H

#include "diagnostics/flow_capacity.h"
#include "diagnostics/pairs.h"

/* Cross-flow is followed through the wellbores, so a line's inlet here is where its fluid first
 * entered the reservoir, and its outlet where that finally leaves. Volumes are not rate x time of
 * flight, which only approximates the pore volume. Each cell's pore volume is divided among its
 * lines in proportion to that product, as in the transport. */

typedef struct {
    const Input *input;
    const Model *model;
    double pore_volume, connected_volume; /* m3: in all, and between an inlet and an outlet */
    double throughput;                    /* m3/s between the inlets and the outlets */

    /* For each cell, in the order of the files; -1 where no line with such an end passes. */
    double *time_of_flight[LINE_ENDS]; /* s, to the middle of the cell; the mean by rate */
    double *region[LINE_ENDS];         /* the account with the largest rate */

    double *rate[LINE_ENDS];   /* m3/s that each account injects, and produces */
    double *volume[LINE_ENDS]; /* m3 that it sweeps, and drains */
    Pair *pairs;               /* [inlet x accounts + outlet] */
    FlowCapacity curve;
} Diagnosis;

/* Reads the conservative lines of a file in batches, on one rank. Fails if nothing flows through
 * the rock. The input and the model must outlive the result. */
Diagnosis diagnosis_of(const Input *input, const Model *model);
void diagnosis_free(Diagnosis *diagnosis);

#endif
