/* Sharing a file's lines among the ranks, in batches of bounded size. */
#ifndef TRANSPORT_BATCH_H
#define TRANSPORT_BATCH_H

#include "fronts/fronts.h"
#include "grid/route.h"
#include "lines/lines.h"
#include "model/state.h"

/* In round k, rank r takes the lines from cut[k * ranks + r] to the next cut. */
typedef struct {
    int64_t *cut;
    int64_t rounds;
} Schedule;

/* Some consecutive lines, and the work that they are expected to take. */
typedef struct {
    int64_t first, work;
} Parcel;

/* Batches with equal numbers of segments. */
Schedule schedule_by_length(const Input *input);

/* Collective. Batches of equal work, from each rank's parcels, which together hold every line. */
Schedule schedule_by_work(const Input *input, const Parcel *parcels, int64_t count);

/* Start from {.route.domain = ...}. */
typedef struct {
    Lines lines;
    int64_t first;              /* the number in the file of the first line */
    Route route;                /* to the cell of each segment */
    double (*values)[2];        /* room for two values a segment */
    double *width, *saturation; /* room for the tube of any one line */
    int64_t capacity[3];
} Batch;

/* Collective. Loads this rank's batch of a round. */
void batch_load(Batch *batch, const State *state, const Schedule *schedule, int64_t round);
void batch_free(Batch *batch);

#endif
