/* A heap of the meetings to come, earliest first. */
#ifndef BASE_HEAP_H
#define BASE_HEAP_H

#include "base/memory.h"

#include <math.h>

typedef struct {
    double key; /* its time, or anything else that orders causes before their effects */
    int front;  /* the left one of the two */
} Meeting;

/* Entry 1 is the earliest, and entry i comes before 2 i and 2 i + 1. Start from {0}. */
typedef struct {
    Meeting *entry;
    int64_t count, capacity;
} Agenda;

static inline void agenda_lift(Agenda *agenda, int64_t hole, Meeting meeting)
{
    for (; hole > 1 && meeting.key < agenda->entry[hole / 2].key; hole /= 2)
        agenda->entry[hole] = agenda->entry[hole / 2];
    agenda->entry[hole] = meeting;
}

static inline void agenda_add(Agenda *agenda, Meeting meeting)
{
    if (++agenda->count + 2 > agenda->capacity)
        agenda->entry =
            reserve(agenda->entry, &agenda->capacity, agenda->count + 2, sizeof meeting);
    agenda_lift(agenda, agenda->count, meeting);
}

/* Removes the earliest. The hole sinks to the bottom without a branch that could be mispredicted,
 * and the last entry, which is late, seldom has to rise from there. */
static inline Meeting agenda_take(Agenda *agenda)
{
    Meeting *entry = agenda->entry, first = entry[1], last = entry[agenda->count];
    entry[agenda->count--].key = INFINITY;
    int64_t hole = 1;
    while (2 * hole <= agenda->count) {
        int64_t child = 2 * hole + (entry[2 * hole + 1].key < entry[2 * hole].key);
        entry[hole] = entry[child];
        hole = child;
    }
    agenda_lift(agenda, hole, last);
    return first;
}

#endif
