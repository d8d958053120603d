/* A batch of lines, with the route to their cells and room to work on them. */
#ifndef TRANSPORT_BATCH_H
#define TRANSPORT_BATCH_H

#include "grid/scatter.h"
#include "trace/line_store.h"

/* Start from {.route.domain = ...}. */
typedef struct {
    Lines lines;
    int64_t first;                     /* the number of the first line */
    Route route;                       /* to the cell of each segment */
    double *width, *saturation, *gain; /* room for every segment */
    int64_t capacity;
} Batch;

/* Collective. Loads this rank's batch of a round. */
void batch_load(Batch *batch, const LineSource *source, const Schedule *schedule, int64_t round);
void batch_free(Batch *batch);

#endif
