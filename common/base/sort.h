/* Sorting by whole numbers, in a time proportional to the count. */
#ifndef BASE_SORT_H
#define BASE_SORT_H

#include <stddef.h>
#include <stdint.h>

typedef uint64_t SortKey(const void *item);

/* The keys are listed from the least important on, and end with a null. Equal items keep their
 * order. */
void sort_by_keys(void *items, int64_t count, size_t size, SortKey *const *keys);

#endif
