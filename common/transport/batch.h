/* A batch of lines, with the scatter to their cells and room to work on them. */
#ifndef TRANSPORT_BATCH_H
#define TRANSPORT_BATCH_H

#include "grid/scatter.h"
#include "trace/line_store.h"

/* Start from {.scatter.domain = ...}. */
typedef struct {
    Lines lines;
    int64_t first;                     /* the number of the first line */
    Scatter scatter;                   /* to the cell of each segment */
    double *width, *saturation, *gain; /* room for every segment */
    int64_t allocated;
} Batch;

/* Collective. Loads this rank's batch of a round. */
void batch_load(Batch *batch, const LineStore *store, const Rounds *rounds, int64_t round);
void batch_free(Batch *batch);

#endif
