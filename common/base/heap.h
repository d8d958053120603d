/* A priority queue: a binary heap whose first entry has the smallest key. */
#ifndef BASE_HEAP_H
#define BASE_HEAP_H

#include "base/memory.h"

#include <math.h>

typedef struct {
    double key; /* usually a time */
    int item;   /* the index of what the entry stands for: a front, or a cell */
} HeapEntry;

/* Entry 1 has the smallest key, and entry i has none larger than those of 2 i and 2 i + 1. Start
 * from {0}, and free `entry`. */
typedef struct {
    HeapEntry *entry;
    int64_t count, allocated;
} Heap;

static inline void heap_sift_up(Heap *heap, int64_t hole, HeapEntry added)
{
    for (; hole > 1 && added.key < heap->entry[hole / 2].key; hole /= 2)
        heap->entry[hole] = heap->entry[hole / 2];
    heap->entry[hole] = added;
}

static inline void heap_add(Heap *heap, HeapEntry added)
{
    if (++heap->count + 2 > heap->allocated)
        heap->entry = reserve(heap->entry, &heap->allocated, heap->count + 2, sizeof added);
    heap_sift_up(heap, heap->count, added);
}

/* Removes and returns the first entry. The hole sinks to the bottom without a branch that could
 * be mispredicted, and the last entry, whose key is large, seldom has to rise from there. */
static inline HeapEntry heap_take(Heap *heap)
{
    HeapEntry *entry = heap->entry, first = entry[1], last = entry[heap->count];
    entry[heap->count--].key = INFINITY;
    int64_t hole = 1;
    while (2 * hole <= heap->count) {
        int64_t child = 2 * hole + (entry[2 * hole + 1].key < entry[2 * hole].key);
        entry[hole] = entry[child];
        hole = child;
    }
    heap_sift_up(heap, hole, last);
    return first;
}

#endif
