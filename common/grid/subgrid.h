/* The equal parts into which the transport cuts every cell, to remember where in it the water is.
 * They are numbered with x running fastest. */
#ifndef GRID_SUBGRID_H
#define GRID_SUBGRID_H

#include "grid/grid.h"

enum { MOST_SIDE = 3, MOST_PARTS = 27, PART_BITS = 5 };

typedef struct {
    int side;                        /* parts along each active axis */
    int count;                       /* in a cell */
    int stride[AXES];                /* 0 along an inert axis */
    uint8_t layer[AXES][MOST_PARTS]; /* each part's position along each axis */
} Partition;

/* The parts that a line passes in a cell: one for each of `side` equal spans of its time, the first
 * in the lowest bits. */
typedef int16_t Track;

static inline Partition partition_into(const Grid *grid, int side)
{
    Partition partition = {.side = side, .count = 1};
    for (int a = 0; a < AXES; a++)
        if (grid_is_active(grid, a)) {
            partition.stride[a] = partition.count;
            partition.count *= side;
        }
    for (int a = 0; a < AXES; a++)
        for (int p = 0; p < partition.count && partition.stride[a]; p++)
            partition.layer[a][p] = (uint8_t)(p / partition.stride[a] % side);
    return partition;
}

static inline int track_part(Track track, int span)
{
    return track >> (PART_BITS * span) & ((1 << PART_BITS) - 1);
}

static inline Track track_reversed(Track track, int side)
{
    int reversed = 0;
    for (int span = 0; span < side; span++)
        reversed = reversed << PART_BITS | track_part(track, span);
    return (Track)reversed;
}

#endif
