/* The one way to allocate. These calls succeed or fail() the program; release with free(). */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include "base/message.h"

#include <stddef.h>
#include <stdint.h>

/* Makes the C library keep what is freed, and ask the system for huge pages. A stage allocates and
 * frees large arrays all the time, as hypre does, and would otherwise spend a quarter of its time
 * on page faults. */
void memory_keep_pages(void);

/* Room for `count` items of `size` bytes, zeroed. Never null, even for no items. */
void *allocate(int64_t count, size_t size) __attribute__((malloc, returns_nonnull));

/* The same without the zeros, for a large array that is about to be filled. */
void *allocate_unset(int64_t count, size_t size) __attribute__((malloc, returns_nonnull));

/* Makes `items` hold at least `count` items, and returns the array. *allocated is the number
 * that it has room for, which grows geometrically. New room is not zeroed. Start from a null array
 * and 0. */
void *reserve(void *items, int64_t *allocated, int64_t count, size_t size)
    __attribute__((returns_nonnull));

/* A copy of `count` items. */
void *duplicate(const void *items, int64_t count, size_t size) __attribute__((returns_nonnull));

/* A new string, formatted as by printf. */
char *format_text(const char *format, ...) PRINTF_LIKE(1) __attribute__((returns_nonnull));

/* Replace an owned text, or add to it after a comma. A null part changes nothing. */
void set_text(char **text, const char *part);
void extend_text(char **text, const char *part);

/* Narrows a count for a library with 32-bit indices, or fails saying that `what` is too many. */
int narrow(int64_t count, const char *what);

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))

#endif
