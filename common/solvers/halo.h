/* The places of other ranks that this rank's rows of a matrix refer to. In a vector these ghosts
 * follow the rank's own places. */
#ifndef SOLVERS_HALO_H
#define SOLVERS_HALO_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Start from {.first = ..., .own = ...}, add the columns, and then plan it. */
typedef struct {
    int first, own; /* the number of this rank's first place, and how many it has */
    int *ghost;     /* their rising numbers */
    int64_t ghosts, allocated;
    int *shared; /* the own places that other ranks have as ghosts, by rank */
    int64_t *sent, *received, shared_count;
} Halo;

static inline bool halo_owns(const Halo *halo, int number)
{
    return (unsigned)(number - halo->first) < (unsigned)halo->own;
}

void halo_add(Halo *halo, int number);

/* Collective. */
void halo_plan(Halo *halo);
void halo_free(Halo *halo);

int halo_find_ghost(const Halo *halo, int number);

/* The place in a vector of a number that is own or has been added, and the reverse. */
static inline int halo_place(const Halo *halo, int number)
{
    return halo_owns(halo, number) ? number - halo->first : halo_find_ghost(halo, number);
}

static inline int halo_number(const Halo *halo, int place)
{
    return place < halo->own ? halo->first + place : halo->ghost[place - halo->own];
}

/* Collective. Sets the ghosts of a vector of items from their owners'. */
void halo_fetch(const Halo *halo, void *vector, size_t size);

/* Collective. Adds the ghosts to their owners' values. */
void halo_return(const Halo *halo, double *vector);

#endif
