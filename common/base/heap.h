/* A heap of the meetings to come, earliest first. */
#ifndef BASE_HEAP_H
#define BASE_HEAP_H

#include "base/memory.h"

#include <math.h>

typedef struct {
    double key; /* its time, or anything else that orders causes before their effects */
    int front;  /* the left one of the two */
} HeapEntry;

/* Entry 1 is the earliest, and entry i comes before 2 i and 2 i + 1. Start from {0}. */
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

/* Removes the earliest. The hole sinks to the bottom without a branch that could be mispredicted,
 * and the last entry, which is late, seldom has to rise from there. */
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
