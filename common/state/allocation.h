/* The allocation: for each pair of accounts between which fluid has passed, such as an injector and
 * a producer, the water that the first has sent, and the water and the oil that this has displaced
 * out of the second. Storage counts as the last account. */
#ifndef STATE_ALLOCATION_H
#define STATE_ALLOCATION_H

#include "model/model.h"

enum { WATER_INJECTED, WATER_PRODUCED, OIL_PRODUCED, STREAMS };

typedef double Streams[STREAMS];

typedef struct {
    int end[2];     /* the source and the outlet */
    Streams volume; /* m3 */
    Streams flow;   /* m3/s; only a ledger's have any */
} PairVolumes;

/* Ordered by their ends. Start from {0}. */
typedef struct {
    PairVolumes *pair;
    int64_t count, allocated;
} Allocation;

/* Finds a pair, and adds it if it is new. The pointer is valid until another is added. */
PairVolumes *allocation_pair(Allocation *allocation, int source, int outlet);

Allocation allocation_copy(const Allocation *allocation);
void allocation_free(Allocation *allocation);

/* Collective. Makes every rank's the sum of all. */
void allocation_gather(Allocation *allocation);

/* Empty if the file has none. */
Allocation allocation_read(const Input *input, const Model *model);
void allocation_write(Output *output, const Allocation *allocation);

#endif
