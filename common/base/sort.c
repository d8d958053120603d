/* A radix sort of the items' numbers, by eight bits at a time, from the lowest. */
#include "base/sort.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { DIGIT_BITS = 8, DIGITS = 1 << DIGIT_BITS };

typedef struct {
    uint64_t key;
    int64_t item;
} Entry;

static void deal_by_digit(const Entry *from, Entry *to, int64_t count, int shift)
{
    int64_t place[DIGITS + 1] = {0};
    for (int64_t i = 0; i < count; i++)
        place[(from[i].key >> shift) % DIGITS + 1]++;
    for (int digit = 1; digit < DIGITS; digit++)
        place[digit] += place[digit - 1];
    for (int64_t i = 0; i < count; i++)
        to[place[(from[i].key >> shift) % DIGITS]++] = from[i];
}

void sort_by_keys(void *items, int64_t count, size_t size, SortKey *const *keys)
{
    char *old = duplicate(items, count, size);
    Entry *order = allocate(count, sizeof *order), *spare = allocate(count, sizeof *spare);
    for (int64_t i = 0; i < count; i++)
        order[i].item = i;
    for (; *keys; keys++) {
        uint64_t least = UINT64_MAX, varying = 0; /* bits in which all keys agree need no pass */
        for (int64_t i = 0; i < count; i++) {
            order[i].key = (*keys)(old + order[i].item * size);
            least = order[i].key < least ? order[i].key : least;
        }
        for (int64_t i = 0; i < count; i++)
            varying |= order[i].key -= least;
        while (varying != 0) {
            int shift = __builtin_ctzll(varying);
            Entry *dealt = spare;
            deal_by_digit(order, dealt, count, shift);
            spare = order;
            order = dealt;
            varying &= ~((uint64_t)(DIGITS - 1) << shift);
        }
    }
    for (int64_t i = 0; i < count; i++)
        memcpy((char *)items + i * size, old + order[i].item * size, size);
    free(spare);
    free(order);
    free(old);
}
