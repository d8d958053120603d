/* Flow diagnostics: times of flight, swept and drained regions, well-pair allocation and the
 * flow-capacity curve, from one set of streamlines and without any transport. */
#ifndef DIAGNOSTICS_DIAGNOSIS_H
#define DIAGNOSTICS_DIAGNOSIS_H

#include "notation/table.h"
#include "state/foreign.h"
#include "trace/crossflow.h"

typedef struct {
    double rate; /* m3/s, positive */
    double time; /* from end to end, s: its pore volume over its rate */
} Streamtube;

/* The columns of the flow-capacity curve. Each point sums the tubes up to some residence time,
 * fastest first. */
enum {
    CURVE_FLOW,     /* their share F of the rate */
    CURVE_STORAGE,  /* their share Phi of the pore volume */
    CURVE_INJECTED, /* that time, in pore volumes injected: t = dPhi / dF */
    CURVE_SWEEP,    /* the share of the volume that a tracer has swept by then: Phi + (1 - F) t */
    CURVE_COLUMNS
};

/* F + Phi runs from 0 to 2. A point is kept if the next would be over a step past the last one
 * kept, so every sharp corner stays, and any two gaps together are longer than a step. */
enum { STEPS_PER_UNIT = 500, MOST_POINTS = 4 * STEPS_PER_UNIT + 8 };

typedef struct {
    double column[CURVE_COLUMNS][MOST_POINTS];
    int points;
    double lorenz; /* twice the area between the whole curve and the diagonal */
} FlowCapacity;

/* Sorts the tubes, of which there must be at least one. The curve is thinned to MOST_POINTS at
 * most, but the Lorenz coefficient comes from every tube. */
FlowCapacity flow_capacity_of(Streamtube *tubes, int64_t count);

/* The flow from one account to another. */
typedef struct {
    double rate;               /* m3/s */
    double volume;             /* m3 */
    double shortest_time;      /* of flight, s; -1 in a diagnosis if the pair has no rate */
    double driven[COMPONENTS]; /* m3/s out at the surface; only in another simulator's flow */
} Pair;

/* Follows `direct_flows`, the sums over the lines from one account to another, through the
 * wellbores, and returns the pairs in a new array. Both are indexed [inlet x accounts + outlet]. */
Pair *pairs_of(const Pair *direct_flows, int64_t accounts, Mixture *const mixtures[LINE_ENDS]);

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

    /* Null, unless the flow is another simulator's. */
    Pair *stored[LINE_ENDS];        /* what each account sends to storage, and gets from there */
    double (*injected)[COMPONENTS]; /* m3/s at the surface, by each account */
} Diagnosis;

/* Reads the conservative lines of a file in batches, on one rank. Fails if nothing flows through
 * the rock, unless the flow is another simulator's. The input and the model must outlive the
 * result. */
Diagnosis diagnosis_of(const Input *input, const Model *model);
void diagnosis_free(Diagnosis *diagnosis);

/* Writes every variable of LEVEL_DIAGNOSIS. No other can be added to the file afterwards. */
void diagnosis_write(Output *output, const Diagnosis *diagnosis);

/* These fill an empty table, with a row for each pair that has flow, each account that has flow,
 * each point of the curve, and the whole field. */
void diagnosis_pairs(Table *table, const Diagnosis *diagnosis);
void diagnosis_volumes(Table *table, const Diagnosis *diagnosis);
void diagnosis_curve(Table *table, const Diagnosis *diagnosis);
void diagnosis_summary(Table *table, const Diagnosis *diagnosis);

/* Likewise, what each injector and storage drive out, in another simulator's flow. */
void diagnosis_efficiency(Table *table, const Diagnosis *diagnosis);

/* Likewise, one row with the recovery that is forecast for the end time. */
void diagnosis_forecast(Table *table, const Diagnosis *diagnosis);

#endif
