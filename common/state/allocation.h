/* Who drives what to whom: for each pair of accounts between which fluid has passed, the water that
 * the first has sent, and the water and the oil that this has driven out of the second. Storage
 * counts as the last account. */
#ifndef STATE_ALLOCATION_H
#define STATE_ALLOCATION_H

#include "state/model.h"

enum { WATER_INJECTED, WATER_PRODUCED, OIL_PRODUCED, STREAMS };

typedef double Streams[STREAMS];

typedef struct {
    int end[2];     /* the source and the outlet */
    Streams volume; /* m3 */
    Streams flow;   /* m3/s; only a ledger's have any */
} Drive;

/* Ordered by their ends. Start from {0}. */
typedef struct {
    Drive *drive;
    int64_t count, capacity;
} Drives;

/* The drive of a pair, which is added if it is new. It stays where it is until another is. */
Drive *drives_at(Drives *drives, int source, int outlet);

Drives drives_copy(const Drives *drives);
void drives_free(Drives *drives);

/* Collective. Makes every rank's the sum of all. */
void drives_gather(Drives *drives);

/* Empty if the file has none. */
Drives drives_read(const Input *input, const Model *model);
void drives_write(Output *output, const Drives *drives);

#endif
